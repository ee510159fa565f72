# A switch is on with the chance 1e-6, and a count that is made at the rate 1 + 500 g decays at the rate 1. With
# K the sum of the switching rates, the variance is the mean plus 500^2 p (1 - p)/(1 + K).
# right: mean of n = 1.0005 by exact
# right: variance of n = 1.2504995 by exact
model:
  variables:
    g: {start: 0, integer: true}
    n: {start: 0, integer: true}
  events:
    up: {rate: 1e-12*(1 - g)^2, set: {g: 1}}
    down: {rate: (1e-6 - 1e-12)*g^2, set: {g: 0}}
    make: {rate: 1 + 500*g^2, set: {n: n + 1}}
    decay: {rate: n, set: {n: n - 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
