# Five culls on average each take a Poisson number of mean 8, whose square has the mean 72.
# right: sd of N at 5 = 18.9737 by jump, exact
model:
  parameters: {N0: 8e9, p: 1e-9}
  variables:
    N: {start: N0, integer: true}
    gone: {start: 0, integer: true}
  events:
    cull:
      rate: 1
      draw: {k: "binomial(N, p)"}
      set: {N: N - k, gone: gone + k}
measure: {kind: moments, times: [5]}
realisations: 4000
