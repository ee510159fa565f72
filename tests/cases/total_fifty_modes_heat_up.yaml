# Fifty cold modes are heated by independent noises with D = 1. Their energy E is the sum of the squares.
# E - 2DNt is a martingale, so E reaches 1 after the mean time 1/(2DN) = 0.01.
# This is the exit from a ball in N dimensions. The variance of the time is 2/(N + 2) times its squared mean.
# right: mean_time = 0.01 by jump, sde
# right: sd_time = 0.00196116 by jump, sde
model:
  copies: 50
  variables: {x: {start: 0, diffusion: 1}}
  observables: {E: sum(x^2)}
measure: {kind: first_passage, variable: E, above: 1}
methods: [jump, sde]
realisations: 5000
