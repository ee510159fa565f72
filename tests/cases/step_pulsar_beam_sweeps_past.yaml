# A pulsar's beam gives photons at the rate A sin(πt/P)^2n above a steady background b. Each turn
# adds AP C(2n, n)/4^n to the mean count, three turns have passed by t = 3.2, and the count is
# Poisson.
# right: mean at 3.2 = 49.47188 by jump
# right: sd at 3.2 = 7.033625 by jump
# right: mean at 3.2 = 49.47188 by sde, exact, lna, deterministic
# right: sd at 3.2 = 7.033625 by exact, lna
model:
  parameters: {A: 2000, P: 1, b: 0.5}
  variables:
    n: {start: 0, integer: true}
  events:
    photon: {rate: b + A*sin(pi*t/P)^10000, set: {n: n + 1}}
measure: {kind: moments, times: [3.2]}
