# Ten particles diffuse, and all return to 0 as soon as one of them reaches 1.
model:
  copies: 10
  variables:
    x: {diffusion: 1}
  events:
    reset: {when: max(x) >= 1, set: {x: 0}}
measure: {kind: stationary, bins: {from: -2, to: 1}}
methods: [jump]
precision: {mean: 0.2%}
