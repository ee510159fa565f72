# The master equation of immigration with pair annihilation is solved. With 200 molecules the next order should
# miss the variance by about 1/200^2 and the skewness by about 1/200.
# right: mean = 200.12512 by exact, next_order within 0.002%
# right: variance = 150.06253 by exact, next_order
# right: skewness = 0.047599181 by exact, next_order within 2%
model:
  variables:
    n: {start: 200, integer: true}
  events:
    make: {rate: 200, set: {n: n + 1}}
    pair: {rate: n*(n - 1)/400, set: {n: n - 2}}
measure: {kind: stationary, duration: 1000}
methods: [exact, next_order]
