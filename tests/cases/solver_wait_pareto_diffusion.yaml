# Diffusion is reset to 2 at Pareto waits. By symmetry the mean is 2, and the variance is E w^2/E w = 5/3.
# right: mean = 2 by exact
# right: variance = 1.6666667 by exact
model:
  variables:
    x: {start: 2, diffusion: 1}
  events:
    reset: {wait: "pareto(1, 3.5)", set: {x: 2}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
