# A bead sits in a trap whose centre is drawn afresh for each run and then stays put. The model is linear and
# Gaussian, so linear noise is exact, and the variance is D/k + 0.5^2.
# right: variance of x = 0.35 by lna
model:
  parameters: {k: 1, D: 0.1}
  variables:
    centre: {start: "normal(2, 0.5)"}
    x: {start: 2, drift: -k*(x - centre), diffusion: D}
measure: {kind: stationary, variable: x, duration: 50, burn_in: 20}
methods: [lna]
