# Requests reach an empty pool of 256 workers, and queue when all are busy. The moments come from
# the matrix exponential of the M/M/c generator on 700 states. The mean path never reaches 256, so
# it is (r/μ)(1 − exp(−μt)).
# right: mean at 8 = 260.341 by jump
# right: sd at 8 = 26.2688 by jump
# right: mean at 8 = 260.341 by exact
# right: sd at 8 = 26.2688 by exact
# right: mean at 8 = 249.916 by deterministic
model:
  parameters: {r: 250, mu: 1, c: 256}
  variables:
    n: {start: 0, integer: true}
  events:
    arrive: {rate: r, set: {n: n + 1}}
    finish: {rate: "mu*min(n, c)", set: {n: n - 1}}
measure: {kind: moments, times: [8]}
realisations: 2000
