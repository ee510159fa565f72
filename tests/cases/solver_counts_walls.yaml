# Two independent queues are held between walls at 0 and 5, so each has a truncated geometric law, with the
# ratios 2 and 1/2.
# right: mean of a = 4.0952381 by exact
# right: variance of a = 1.4195011 by exact
# right: skewness of a = -1.4228877 by exact
# right: mean of b = 0.9047619 by exact
# right: variance of b = 1.4195011 by exact
# right: skewness of b = 1.4228877 by exact
model:
  variables:
    a: {start: 0, integer: true, reflect: {below: 0, above: 5}}
    b: {start: 5, integer: true, reflect: {below: 0, above: 5}}
  events:
    ua: {rate: 2, set: {a: a + 1}}
    da: {rate: 1, set: {a: a - 1}}
    ub: {rate: 1, set: {b: b + 1}}
    db: {rate: 2, set: {b: b - 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
