# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation. The tail of min(T, w) has the exponent 2.3.
# right: mean_time = 1.6013597 by exact
# right or withheld: sd_time = 2.1140073 by exact
# reason for exact: the sd_time was not found
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "pareto(0.5, 1.8)", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
