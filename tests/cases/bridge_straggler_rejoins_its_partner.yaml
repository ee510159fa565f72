# Two animals diffuse with D = 1, and one that falls 1 behind their centre runs up to the other. Their gap has the
# diffusion constant 2 and leaves (−2, 2) after a mean time 2²/(2·2) = 1, so the fourth reunion takes 4 on average.
# right: mean_time = 4 by jump
model:
  copies: 2
  variables:
    x: {diffusion: 1}
    n: {integer: true}
  events:
    rejoin: {when: x <= mean(x) - 1, hits: each, set: {x: max(x), n: n + 1}}
  observables: {reunions: sum(n)}
measure: {kind: first_passage, variable: reunions, above: 4}
methods: [jump]
realisations: 10000
