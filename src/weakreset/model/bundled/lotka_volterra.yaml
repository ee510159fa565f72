# Predators x and prey y. Resets hit the prey only (Fig. 4).
parameters: {a: 0.1, b: 1, c: 2.2, k: 1, lambda: 0.1, s: 0.1}
variables:
  x: {start: 0.4, drift: x*y - a*x}
  y: {start: 0.1, drift: b*y*(1 - y/k) - c*x*y}
events:
  reset:
    rate: lambda/s
    set: {y: (1 - s)*y}
