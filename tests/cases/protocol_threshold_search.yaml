# A cycle ends when the first of three walkers leaves [0, 1], at either end with equal chance. So
# the search takes two cycles of ∫ S³ dt on average, for the survival S of one walker.
# right: mean_time = 0.1124257 by jump
# right: mean_at_exit of resets = 1 by jump
model:
  parameters: {x0: 0.5}
  copies: 3
  variables:
    x: {start: x0, diffusion: 1}
    k: {integer: true}
  events:
    reset: {when: max(x) >= 1, set: {x: x0, k: k + 1}}
  observables: {nearest: min(x), resets: mean(k)}
measure: {kind: first_passage, variable: nearest, below: 0, record: [resets]}
realisations: 10000
