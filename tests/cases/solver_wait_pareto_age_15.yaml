# The variable is 5 plus the age of the clock, and E age^k = E w^(k+1)/((k+1) E w).
# right or withheld: mean = inf by exact
# reason for exact: too heavy-tailed
model:
  variables:
    y: {start: 5, drift: 1}
  events:
    reset: {wait: "pareto(1, 1.5)", set: {y: 5}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
