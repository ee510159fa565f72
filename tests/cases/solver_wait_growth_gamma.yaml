# With x = exp(g age), E x^n = (E exp(n g w) - 1)/(n g E w). The third moment is infinite, and the second nearly
# so.
# right: mean = 2.5619835 by exact
# right or withheld: variance = 48.436241 by exact
# right or withheld: skewness = inf by exact
# right or withheld: kurtosis = inf by exact
# reason for exact: too heavy-tailed
model:
  variables:
    x: {start: 1, drift: 0.45*x}
  events:
    reset: {wait: "gamma(2, 1)", set: {x: 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
