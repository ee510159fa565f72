# The path is nearly at²/2, so it arrives at √2. The noise shifts that by under 0.1%.
# right: mean_time = 1.41421 by jump, sde
model:
  parameters: {a: 1, D: 0.001}
  variables:
    x: {start: 0, drift: a*t, diffusion: D}
measure: {kind: first_passage, above: 1}
