# After a potential step, molecules reach an electrode at Cottrell's rate c/√(t + t0), where t0 is
# the rise time of a nanosecond. The count is Poisson, with the mean 2c(√(t + t0) − √t0).
# right: mean at 0.01 = 3.998735 by jump
# right: mean at 100 = 399.9987 by jump
# right: sd at 100 = 19.99997 by jump
# right: mean at 0.01 = 3.998735 by sde, exact, lna, deterministic
# right: mean at 100 = 399.9987 by sde, exact, lna, deterministic
model:
  parameters: {c: 20, t0: 1e-9}
  variables:
    n: {start: 0, integer: true}
  events:
    arrival: {rate: c/sqrt(t + t0), set: {n: n + 1}}
measure: {kind: moments, times: [0.01, 100]}
realisations: 2000
