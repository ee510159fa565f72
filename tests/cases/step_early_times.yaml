# The position under an Ornstein–Uhlenbeck velocity has the variance 2t − 3 + 4 exp(−t) − exp(−2t).
# right: sd at 0.001 = 2.58102e-5 by jump
# right: sd at 100 = 14.0357 by jump
model:
  variables:
    x: {start: 0, drift: v}
    v: {start: 0, drift: -v, diffusion: 1}
measure: {kind: moments, variable: x, times: {from: 0.001, to: 100, points: 6, spacing: log}}
