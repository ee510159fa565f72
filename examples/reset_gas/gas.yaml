copies: N
parameters: {N: 10, D: 1, r: 1}
variables:
  x: {diffusion: D}
events:
  reset: {rate: r, hits: all, set: {x: 0}}
observables:
  M: max(x)
  gap: max(x) - largest(x, 2)
