# Linear drift with proportional resets, whose amplitude has the relative spread sigma
# (Figs. 2a and S1 to S4).
parameters: {alpha: 1, gamma: 0.5, D: 0.1, lambda: 1, s: 0.01, sigma: 0}
variables:
  x:
    start: 2
    drift: alpha + gamma*x
    diffusion: D
events:
  reset:
    rate: lambda/s
    draw:
      z: uniform(-sqrt(3)*sigma, sqrt(3)*sigma)
    set:
      x: (1 - s*(1 + z))*x
