# A colony grows from a small inoculum to the density 1. Its 400 receptors switch only above the density 0.5.
# In the end each turns on at the rate 15 and off at the rate 5. The count is binomial, with the mean 300 and
# the variance 400 (3/4)(1/4) = 75. The rates are then linear in n, so linear noise has the same two moments.
# right: mean of n = 300 by lna, deterministic
# right: variance of n = 75 by lna
model:
  variables:
    x: {start: 0.001, drift: x*(1 - x)}
    n: {start: 0, integer: true}
  events:
    up: {rate: "30*max(x - 0.5, 0)*(400 - n)", set: {n: n + 1}}
    down: {rate: "10*max(x - 0.5, 0)*n", set: {n: n - 1}}
measure: {kind: stationary, variable: n, duration: 200}
methods: [lna, deterministic]
