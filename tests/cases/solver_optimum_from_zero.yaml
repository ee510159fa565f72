# The mean time is (exp(sqrt(r)) - 1)/r, which is infinite at r = 0, the first value of the sweep.
# right: optimum = 2.5396383 by exact
# right: optimum_value = 1.5441387 by exact
model:
  parameters: {r: 1}
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {rate: r, set: {x: 1}}
along: {r: [0, 5, 10, 20]}
optimum: {minimum: mean_time}
measure: {kind: first_passage, below: 0}
methods: [exact]
