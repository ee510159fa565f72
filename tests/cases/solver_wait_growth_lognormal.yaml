# A lognormal wait has no exponential moment, so any growth makes the mean infinite.
# right or withheld: mean = inf by exact
# right or withheld: variance = inf by exact
# reason for exact: too heavy-tailed
model:
  variables:
    x: {start: 1, drift: 0.1*x}
  events:
    reset: {wait: "lognormal(0, 0.5)", set: {x: 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
