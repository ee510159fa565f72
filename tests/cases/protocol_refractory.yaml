# While it moves, x has the variance V = 2D/(r(1 − a²)). At rest it has a²V. The two phases last
# 1/r and τ on average.
# right: variance = 1.333333 by jump
model:
  parameters: {r: 1, a: 0.5, tau: 2}
  variables:
    x: {diffusion: 1}
  events:
    reset: {rate: r, set: {x: a*x}, pause: tau}
measure: {kind: stationary, burn_in: 50, duration: 1000}
