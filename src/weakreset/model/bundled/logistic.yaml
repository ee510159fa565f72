# Logistic growth. Each reset removes a fraction s of the population (Fig. 1).
parameters: {lambda: 0.1, s: 0.1}
variables:
  x: {start: 0.1, drift: x*(1 - x)}
events:
  reset:
    rate: lambda/s
    set: {x: (1 - s)*x}
