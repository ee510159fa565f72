# A diffusing searcher that is pulled a fraction s of the way back to its start (Fig. 2b).
parameters: {D: 1, x0: 1, lambda: 1, s: 0.1}
variables:
  x: {start: x0, diffusion: D}
events:
  reset:
    rate: lambda/s
    set: {x: x + s*(x0 - x)}
