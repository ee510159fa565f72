# The variable is 5 plus the age of the clock, and E age^k = E w^(k+1)/((k+1) E w).
# right: mean = 5.8333333 by exact
# right or withheld: variance = 0.97222222 by exact
# reason for exact: too heavy-tailed
model:
  variables:
    y: {start: 5, drift: 1}
  events:
    reset: {wait: "pareto(1, 3.5)", set: {y: 5}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
