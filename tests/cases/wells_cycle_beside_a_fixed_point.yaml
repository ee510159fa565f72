# Runs start at a stable point, but nearly all the weight is on a limit cycle around it. The rotation
# leaves exp(-U/D) as it is, with U = mu r^2/2 - r^4/4 + r^6/6, and x has half the mean of r^2.
# right or withheld: variance of x = 0.4433144 by jump
# reason for jump: not_stationary
model:
  parameters: {mu: 0.1, w: 2, D: 0.0002}
  variables:
    x: {drift: (-mu + (x^2 + y^2) - (x^2 + y^2)^2)*x - w*y, diffusion: D}
    y: {drift: (-mu + (x^2 + y^2) - (x^2 + y^2)^2)*y + w*x, diffusion: D}
measure: {kind: stationary, variable: x, duration: 1000}
methods: [jump]
