# A rare switch is on with the chance p = 1e-10 and turns off at the rate 1. A count is made at the rate 1 +
# 1000 g and decays at the rate 1. Its fourth central moment gains about p 1000^4/4 = 25 from the switch, and
# the closed equations give the value.
# right: kurtosis of n = 29.197725 by exact
model:
  variables:
    g: {start: 0, integer: true}
    n: {start: 0, integer: true}
  events:
    up: {rate: 1e-10*(1 - g)^2, set: {g: 1}}
    down: {rate: g^2, set: {g: 0}}
    make: {rate: 1 + 1000*g^2, set: {n: n + 1}}
    decay: {rate: n, set: {n: n - 1}}
measure: {kind: stationary, variable: n, duration: 1000}
methods: [exact]
