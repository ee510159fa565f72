# A trap delays the electron and does not move it, so from the middle it reaches either electrode with the chance 1/2.
# It is free for L²/8D = 5e-7 s, in which it is trapped 0.25 times, for an hour each.
# right: exit_above = 0.5 by jump
# right: mean_time = 900 by jump
model:
  variables:
    x: {start: 5e-5, diffusion: 2.5e-3}
  events:
    trap: {rate: 5e5, set: {x: x}, pause: exponential(3600)}
measure: {kind: first_passage, below: 0, above: 1e-4}
realisations: 8000
