# Of ten diffusing particles, each reset takes the one that has strayed farthest.
model:
  copies: 10
  variables:
    x: {diffusion: 1}
  events:
    reset: {rate: 10, hits: {largest: abs(x)}, set: {x: 0}}
measure: {kind: stationary}
methods: [jump]
precision: {variance: 0.5%}
