# The master equation of a bistable toggle is solved on a box of 60 by 60, for the observable a - b.
# right: autocovariance at 0 = 219.27221 by exact
# right: autocovariance at 1 = 204.53112 by exact
# right: autocovariance at 30 = 70.226126 by exact
model:
  variables:
    a: {start: 18, integer: true}
    b: {start: 0, integer: true}
  events:
    ma: {rate: 20/(1 + (b/5)^2), set: {a: a + 1}}
    mb: {rate: 19/(1 + (a/5)^2), set: {b: b + 1}}
    da: {rate: a, set: {a: a - 1}}
    db: {rate: b, set: {b: b - 1}}
  observables: {d: a - b}
measure: {kind: autocorrelation, variable: d, duration: 1e5, lags: [0, 1, 30]}
methods: [exact]
