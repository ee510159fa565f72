# A count is made at the rate 2 and is split binomially at uniform waits. Its factorial moments obey those of x'
# = 2 with x halved, which are averaged over the age.
# right: mean = 91.111111 by exact
# right: variance = 500.98765 by exact
model:
  variables:
    n: {start: 0, integer: true}
  events:
    make: {rate: 2, set: {n: n + 1}}
    divide: {wait: "uniform(20, 40)", draw: {k: "binomial(n, 0.5)"}, set: {n: k}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
