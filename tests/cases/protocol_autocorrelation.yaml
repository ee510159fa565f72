# A reset erases the past, and nothing else pulls x back, so C = 2 exp(−lag).
# right: autocovariance at 1 = 0.735759 by jump, exact
model:
  variables:
    x: {start: 0, diffusion: 1}
  events:
    reset: {rate: 1, set: {x: 0}}
measure: {kind: autocorrelation, duration: 1000, lags: [0, 1, 2]}
