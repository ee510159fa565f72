# The GARCH diffusion of a squared volatility has an inverse gamma law, of shape a = 1 + 2κ/ξ² = 3.5
# and mean θ. The variance is θ²/(a − 2), the skewness is 4√(a − 2)/(a − 3), and the fourth moment
# does not exist.
# right: mean = 0.04 by exact
# right: variance = 0.00106667 by exact
# right: skewness = 9.79796 by exact
# right: kurtosis = inf by exact
model:
  parameters: {kappa: 1.25, theta: 0.04, xi: 1}
  variables:
    v: {start: theta, drift: kappa*(theta - v), diffusion: xi^2*v^2/2}
measure: {kind: stationary, duration: 200}
methods: [exact]
