# A charger drops from the current i1 to i2 at the charge 0.8, at t1 = 0.4. A lead or lag gained
# before then is scaled by i2/i1, so for weak noise the variance is 2D (t1 (i2/i1)² + t − t1), up to
# a share of about 10⁻⁴. The mean is 0.8 + i2 (t − t1).
# right: mean at 0.5 = 0.85 by deterministic
# right or flagged: mean at 0.5 = 0.85 by lna
# right or withheld: sd at 0.5 = 0.0005 by exact within 0.5%
# right or flagged: sd at 0.5 = 0.0005 by lna within 0.5%
# reason for lna: invalid
# reason for exact: left out where it is not accurate
model:
  parameters: {i1: 2, i2: 0.5, D: 1e-6}
  variables:
    q: {start: 0, drift: i1 - (i1 - i2)*step(q - 0.8), diffusion: D}
measure: {kind: moments, times: [0.2, 0.5]}
