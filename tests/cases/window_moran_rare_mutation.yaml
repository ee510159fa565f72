# A Moran population with rare mutations is nearly always fixed for one allele or the other.
# Detailed balance gives a beta-binomial law with the parameters Nu and Nv, and so the mean Nu/(u +
# v).
# right: mean = 37.5 by exact
# right: variance = 468.749 by exact
# right or flagged: mean = 37.5 by jump
# reason for jump: not_stationary
# reason for jump: heavy_tail
model:
  parameters: {N: 50, u: 3e-8, v: 1e-8}
  variables:
    n: {start: 0, integer: true}
  events:
    gain: {rate: n*(N - n)/N + u*(N - n), set: {n: n + 1}}
    loss: {rate: n*(N - n)/N + v*n, set: {n: n - 1}}
measure: {kind: stationary, burn_in: 500, duration: 2000}
methods: [jump, exact]
