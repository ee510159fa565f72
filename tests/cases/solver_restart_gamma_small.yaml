# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation.
# right: mean_time = 2.1681985 by exact
# right: sd_time = 2.9651257 by exact
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "gamma(0.2, 5)", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
