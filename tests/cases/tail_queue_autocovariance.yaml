# A queue at load 0.9 forgets over some 400 services. The values are from the matrix exponential of
# its generator.
# right: autocovariance at 0 = 90 by jump, exact
# right: autocovariance at 100 = 47.24197 by jump, exact
# right: autocovariance at 500 = 7.997196 by jump, exact
model:
  variables:
    n: {integer: true}
  events:
    arrive: {rate: 0.9, set: {n: n + 1}}
    serve: {rate: "min(n, 1)", set: {n: n - 1}}
measure: {kind: autocorrelation, duration: 20000, lags: [0, 100, 500]}
methods: [jump, exact]
precision: 0.6%  # to resolve the last lag
