# A price follows dx = x² dW from 1. It is the inverse of the distance of a Brownian motion in three dimensions.
# So it stays finite and positive, but its mean falls although it has no drift. The mean is erf(1/√(2t)).
# Its variance is finite.
# right: mean at 1 = 0.682689 by jump, sde
model:
  variables:
    x: {start: 1, diffusion: x^4/2}
measure: {kind: moments, times: [1]}
methods: [jump, sde]
realisations: 10000
