# Runs start in the shallower well. The density is exp(-U/D), with U = x^4/4 - x^2/2 + x/20.
# right: mean = -0.8333931 by jump, exact
# right: variance = 0.3033155 by jump, exact
model:
  variables:
    x: {start: 1, drift: x - x^3 - 0.05, diffusion: 0.04}
measure: {kind: stationary, duration: 2000}
methods: [jump, exact]
precision: {variance: 6%}
