# The walker restarts at 0.5 and rests until 1. Its survival is S(a) = erf(1/√4a) at the age a, so it is S(0.5) during
# the rest and S(0.5)S(t − 1) afterwards.
# right: survival at 0.25 = 0.842701 by jump
# right: survival at 0.9 = 0.682689 by jump
# right: survival at 2 = 0.355340 by jump
model:
  variables: {x: {start: 1, diffusion: 1}}
  events:
    restart: {at: 0.5, set: {x: 1}, pause: 0.5}
measure: {kind: first_passage, below: 0, times: [0.25, 0.9, 2], max_time: 3}
realisations: 40000
