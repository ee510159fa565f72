# From the master equation, by an elimination that has no subtractions.
# right: mean_time at 200 = 3.887074e8 by exact
# right: mean_time at 400 = 2.146937e11 by exact
# right: mean_time at 1000 = 1.128884e15 by exact
model:
  parameters: {R: 2, lambda: 0.1, s: 0.3}
  variables:
    n: {start: K, integer: true}
  events:
    birth: {rate: R*n, set: {n: n + 1}}
    death: {rate: n + (R - 1)*n^2/K, set: {n: n - 1}}
    catastrophe:
      rate: lambda/s
      draw: {killed: "binomial(n, s)"}
      set: {n: n - killed}
along: {K: [200, 400, 1000]}
measure: {kind: first_passage, below: 0}
methods: [exact]
