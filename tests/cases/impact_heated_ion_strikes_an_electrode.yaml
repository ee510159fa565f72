# The velocity is a martingale, and the time to leave the gap has an exponential tail. So its mean at impact is its start.
# right: mean_at_exit of v = 0.5 by jump
model:
  variables:
    x: {start: 0.98, drift: v}
    v: {start: 0.5, diffusion: 1}
measure: {kind: first_passage, variable: x, below: -1, above: 1, record: [v]}
precision: {mean_at_exit: 0.3%}
