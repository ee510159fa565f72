# Without noise, x decays as exp(−kt).
# right: mean at 10 = 4.53999e-20 by jump, lna, deterministic
model:
  parameters: {k: 1, m: 0, D: 0}
  variables:
    x: {start: 1e-15, drift: -k*(x - m), diffusion: D}
measure: {kind: moments, times: [1, 3, 10]}
