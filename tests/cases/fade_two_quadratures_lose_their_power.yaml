# The two quadratures of a signal diffuse with D = 1. Their total power starts at 1. A fade is at 0.0001, and an overload at 100.
# This is a planar Brownian motion from the radius 1, between circles of the radii 0.01 and 10.
# The logarithm of the radius is a martingale, so the overload comes first with the chance ln 100/ln 1000 = 2/3.
# The power less 4Dt is a martingale too, so the mean time is (200/3 + 0.0001/3 - 1)/4.
# right: exit_above = 0.666667 by jump, sde
# right: mean_time = 16.416675 by jump, sde
model:
  copies: 2
  variables: {x: {start: sqrt(0.5), diffusion: 1}}
  observables: {power: sum(x^2)}
measure: {kind: first_passage, variable: power, below: 0.0001, above: 100}
methods: [jump, sde]
realisations: 10000
