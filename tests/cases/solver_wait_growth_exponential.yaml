# An exponential wait is a Poisson clock, so E x^n = 1/(1 - 0.3 n), and the fourth moment is infinite.
# right: mean = 1.4285714 by exact
# right: variance = 0.45918367 by exact
# right or withheld: skewness = 16.443844 by exact
# right or withheld: kurtosis = inf by exact
# reason for exact: too heavy-tailed
model:
  variables:
    x: {start: 1, drift: 0.3*x}
  events:
    reset: {wait: "exponential(1)", set: {x: 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
