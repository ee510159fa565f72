# Wear grows with drift 1 and D = 0.5, and a gauge reads it in whole quarters. The reading first shows 4 when the wear
# reaches 1, so the time is inverse Gaussian with the mean 1/v = 1.
# right: mean_time = 1 by jump, sde
model:
  variables:
    x: {drift: 1, diffusion: 0.5}
  observables: {reading: floor(x/0.25)}
measure: {kind: first_passage, variable: reading, above: 4}
methods: [jump, sde]
realisations: 40000
