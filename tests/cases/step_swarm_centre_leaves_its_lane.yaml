# Eight robots wander on their own, and at times two of them, at random, turn round, which does
# not alter their noise. Their centre is a Brownian motion with the diffusivity D/N. Between −a
# and b it leaves above with the chance a/(a + b), after the mean time abN/2D. The variance of
# that time is ab(a² + b²)N²/12D².
# right: mean_time = 0.048 by jump
# right: sd_time = 0.10757 by jump
# right: exit_above = 0.0625 by jump
model:
  parameters: {N: 8, D: 0.5, r: 0.2}
  copies: N
  variables:
    x: {start: 0, diffusion: D}
    heading: {start: 1}
  events:
    turn: {rate: r, hits: 2, set: {heading: -heading}}
  observables: {centre: mean(x)}
measure: {kind: first_passage, variable: centre, below: -0.02, above: 0.3}
methods: [jump]
realisations: 4000
