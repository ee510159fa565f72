# Above the wall the density is proportional to exp(−(x + x²/2)/D). Without noise, x rests on it.
# right: mean = 0.009809 by exact within 0.1%
# right or flagged: mean = 0.009809 by lna
# right or flagged: mean = 0 by deterministic
# reason for lna: invalid
# reason for deterministic: invalid
model:
  variables:
    x: {start: 1, drift: -1 - x, diffusion: 0.01, reflect: {below: 0}}
measure: {kind: stationary, duration: 20}
