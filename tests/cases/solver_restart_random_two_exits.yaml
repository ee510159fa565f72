# The sine series on (0, 1) gives the survival, the exits and the time of one attempt. The first attempt starts
# at 0.8, and the later ones uniformly in (0.2, 0.5). Lengths are in nm and times in ns.
# right: mean_time = 8.4717701e-11 by exact
# right: exit_above = 0.71227987 by exact
model:
  variables:
    x: {start: 0.8e-9, diffusion: 1e-9}
  events:
    reset: {wait: "uniform(0.02e-9, 0.2e-9)", draw: {z: "uniform(0.2e-9, 0.5e-9)"}, set: {x: z}}
measure: {kind: first_passage, below: 0, above: 1e-9}
methods: [exact]
