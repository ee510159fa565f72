# By Jackson's theorem the two lengths are independent and geometric, with the ratios 0.9 and 0.75.
# right: mean of a = 9 by jump, exact
# right: variance of a = 90 by jump, exact
# right: mean of b = 3 by jump, exact
model:
  variables:
    a: {integer: true}
    b: {integer: true}
  events:
    arrive: {rate: 0.9, set: {a: a + 1}}
    first: {rate: "min(a, 1)", set: {a: a - 1, b: b + 1}}
    second: {rate: "1.2*min(b, 1)", set: {b: b - 1}}
measure: {kind: stationary, duration: 20000}
methods: [jump, exact]
