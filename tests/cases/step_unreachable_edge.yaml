# The drift at 0 exceeds the slope of the diffusion, so by Feller's test no run gets there.
# right or withheld: mean_time = inf by jump
# reason for jump: censored
model:
  parameters: {a: 1.5}
  variables:
    x: {start: 1, drift: a - x, diffusion: x}
measure: {kind: first_passage, below: 0}
methods: [jump]
realisations: 32
budget: 0.1
