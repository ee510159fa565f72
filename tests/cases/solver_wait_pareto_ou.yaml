# An Ornstein-Uhlenbeck process is reset to 3 at Pareto waits of mean 3. E exp(-s age) = (1 - E exp(-s w))/(3 s)
# gives both moments.
# right or withheld: mean = 0.81026827 by exact
# right: variance = 1.6098611 by exact
# reason for exact: too heavy-tailed
model:
  variables:
    x: {start: 3, drift: -x, diffusion: 1}
  events:
    reset: {wait: "pareto(1, 1.5)", set: {x: 3}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
