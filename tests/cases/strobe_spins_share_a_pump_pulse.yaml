# Each pulse gives all spins one polarisation of unit variance, which decays at the rate 5. At the time s after a pulse two
# spins have the covariance exp(−10 s). Its mean over whole periods is (1 − exp(−10))/10.
# right: pair_covariance = 0.0999955 by jump
model:
  copies: 10
  variables:
    m: {drift: -5*m, diffusion: 0.1}
  events:
    pump: {wait: 1, shared_draw: {z: "normal(0, 1)"}, set: {m: z}}
measure: {kind: pair_covariance, average_over: [1, 41]}
