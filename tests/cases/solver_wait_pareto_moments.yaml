# The age a of the clock has E a^k = E w^(k+1)/((k+1) E w). So x has the variance 2 E a and an infinite fourth
# moment, and y = a has a mean but no variance.
# right: variance of x = 3 by exact
# right or withheld: kurtosis of x = inf by exact
# right: mean of y = 1.5 by exact
# right or withheld: variance of y = inf by exact
# reason for exact: too heavy-tailed
model:
  variables:
    x: {start: 0, diffusion: 1}
    y: {start: 0, drift: 1}
  events:
    reset: {wait: "pareto(1, 2.5)", set: {x: 0, y: 0}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
