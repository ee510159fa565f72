# With x = exp(g age), E x^n = (E exp(n g w) - 1)/(n g E w). A Weibull wait of shape 1.5 keeps every moment
# finite.
# right: mean = 2.3606659 by exact
# right: variance = 5.744449 by exact
# right: skewness = 13.897099 by exact
# right: kurtosis = 2012.8398 by exact
model:
  variables:
    x: {start: 1, drift: 1*x}
  events:
    reset: {wait: "weibull(1.5, 1)", set: {x: 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
