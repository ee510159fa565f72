# Between two walls the law becomes uniform, with the variance L²/12.
# right: variance = 833.333 by jump
model:
  parameters: {D: 1, L: 100}
  variables:
    x: {start: L/2, diffusion: D, reflect: {below: 0, above: L}}
    y: {start: L/2, diffusion: D, reflect: {below: 0, above: L}}
measure: {kind: stationary, variable: x, duration: 100}
