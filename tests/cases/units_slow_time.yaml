# The variance is D/k, in any unit of time.
# right: variance = 1 by jump, exact
model:
  parameters: {k: 1e-13, m: 0, D: 1e-13}
  variables:
    x: {start: 0, drift: -k*(x - m), diffusion: D}
measure: {kind: stationary, duration: 2e16}
