# Particles that move independently and are all reset at the same moments (Fig. S5).
parameters: {gamma: 0.5, D: 0.1, lambda: 1, s: 0.1}
copies: 1000
variables:
  x: {start: 0, drift: gamma*x, diffusion: D}
events:
  reset:
    rate: lambda/s
    set: {x: (1 - s)*x}
