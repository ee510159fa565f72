format: 1
parameters: {lambda: 1, s: 0.1, D: 0.1}
variables:
  x: {start: 1, drift: 1 - x, diffusion: D, reflect: {below: 0}}
events:
  reset:
    rate: lambda/s
    draw: {z: "uniform(0, 2)"}
    set: {x: (1 - s*z)*x}
observables: {square: x^2}
