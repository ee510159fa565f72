# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation. The tail of min(T, w) has the exponent 1.3.
# right: mean_time = 3.0995922 by exact
# right: sd_time = inf by exact
# refused: too heavy-tailed
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "pareto(0.5, 0.8)", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
