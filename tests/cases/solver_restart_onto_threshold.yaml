# Half the restarts land on the threshold, so an attempt fails with the chance S(1)/2.
# right: mean_time = 0.97349246 by exact
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "1", draw: {z: "choice(0, 1)"}, set: {x: z}}
measure: {kind: first_passage, below: 0}
methods: [exact]
