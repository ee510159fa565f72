# A geometric Brownian motion has moments that grow at g(n) = 0.1 n + 0.15 n (n - 1). Each period maps x to 0.7
# x + 1. The third moment is infinite, since 0.343 exp(1.2) > 1.
# right: mean = 4.6457616 by exact
# right: variance = 31.325032 by exact
# right: skewness = inf by exact
# right: kurtosis = inf by exact
model:
  variables:
    x: {start: 1, drift: 0.1*x, diffusion: 0.15*x^2}
  events:
    tax: {wait: 1, set: {x: 0.7*x + 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
