# The variance is (D/k)(1 − exp(−2kt)), whatever the centre m.
# right: sd at 5 = 0.0999977 by jump, sde, exact, fokker_planck
model:
  parameters: {k: 1, m: 1e6, D: 0.01}
  variables:
    x: {start: 1e6, drift: -k*(x - m), diffusion: D}
measure: {kind: moments, times: [1, 5]}
