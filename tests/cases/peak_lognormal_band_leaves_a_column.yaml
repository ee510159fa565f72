# A detector counts a background of 1, and a lognormal band that leaves a column at t0.
# With u = log(t/t0), the band integrates to A t0 w sqrt(2 pi) exp(w^2/2). The background adds 100.
# The count is Poisson, so its variance equals its mean, also in the approximations that keep the noise.
# right: mean at 100 = 551.3962 by exact, fokker_planck, lna, mean_drift, deterministic
# right: sd at 100 = 23.48183 by exact, fokker_planck, lna
model:
  parameters: {A: 200, t0: 30, w: 0.03}
  variables:
    n: {start: 0, integer: true}
  events:
    count: {rate: 1 + A*exp(-log(t/t0)^2/(2*w^2)), set: {n: n + 1}}
measure: {kind: moments, times: [100]}
methods: [exact, fokker_planck, lna, mean_drift, deterministic]
