# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation. The tail of min(T, w) has the exponent 0.9, so the mean is infinite.
# right: mean_time = inf by exact
# refused: too heavy-tailed
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "pareto(0.5, 0.4)", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
