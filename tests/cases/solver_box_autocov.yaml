# Diffusion between walls with resets to a uniform point has the autocovariance sum of 8 L^2 exp(-(D n^2
# pi^2/L^2 + r) t)/(n pi)^4 over odd n.
# right: autocovariance at 0 = 8.3333333e-20 by exact
# right: autocovariance at 1e-11 = 7.2626046e-20 by exact
# right: autocovariance at 3e-10 = 1.7287454e-21 by exact
model:
  variables:
    x: {start: 0, diffusion: 1e-9, reflect: {below: 0, above: 1e-9}}
  events:
    reset: {rate: 3e9, draw: {z: "uniform(0, 1e-9)"}, set: {x: z}}
measure: {kind: autocorrelation, duration: 1e-6, lags: [0, 1e-11, 3e-10]}
methods: [exact]
