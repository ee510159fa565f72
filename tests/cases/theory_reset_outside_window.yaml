# T is a parabola below 1, and 1 + T(½) less a decaying exponential above. Matching them gives 2/3.
# right: mean_time = 0.666667 by exact
model:
  variables: {x: {start: 0.5, diffusion: 1}}
  events: {reset: {rate: step(x - 1), set: {x: 0.5}}}
measure: {kind: first_passage, below: 0}
methods: [exact]
