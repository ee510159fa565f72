# A particle diffuses, and is put back to its start at the rate r.
parameters: {D: 1, r: 1, x0: 1}
variables:
  x: {start: x0, diffusion: D}
events:
  reset: {rate: r, set: {x: x0}}
