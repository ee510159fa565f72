# An inertial Brownian grain under gravity bounces elastically on a floor, with kT = m = g = 1. It starts in the Boltzmann
# law exp(−x − v²/2), which the bounces preserve, so its mean height stays kT/mg = 1.
# right: mean of x at 10 = 1 by jump
model:
  variables:
    x: {start: exponential(1), drift: v}
    v: {start: "normal(0, 1)", drift: -1 - v, diffusion: 1}
  events:
    bounce: {when: x <= 0, set: {v: -v}}
measure: {kind: moments, times: [10], variable: [x]}
methods: [jump]
realisations: 5000
