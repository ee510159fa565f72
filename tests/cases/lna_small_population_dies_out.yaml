# From 5 individuals this population dies out within some tens of time units, and its stationary mean is 0. Linear
# noise sees only the fixed point at 5.
# right or flagged: mean = 0 by lna
# reason for lna: invalid
model:
  variables:
    n: {start: 5, integer: true}
  events:
    birth: {rate: 2*n, set: {n: n + 1}}
    death: {rate: n + n^2/5, set: {n: n - 1}}
measure: {kind: stationary, duration: 100}
methods: [lna]
