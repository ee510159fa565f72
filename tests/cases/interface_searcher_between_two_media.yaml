# A searcher has D = 1 left of 0 and D = 9 right of it, and returns to 0 at unit rate. In Ito's reading D p is continuous,
# so p has exponential wings of lengths 1 and 3 with the weights 3/4 and 1/4. The variance is 2 (3/4 + 9/4), and <x^4> = 504.
# right: variance = 6 by exact
# right: kurtosis = 14 by exact
model:
  variables:
    x: {start: 0, diffusion: 1 + 8*step(x)}
  events:
    reset: {rate: 1, set: {x: 0}}
measure: {kind: stationary, duration: 100}
methods: [exact]
