# Free diffusion survives with a chance that falls as 1/√t, whose integral diverges.
# right or withheld: mean_time = inf by jump, sde
# reason for sde: censored
# reason for jump: censored
model:
  parameters: {k: 0, m: 0, D: 1}
  variables:
    x: {start: 0, drift: -k*(x - m), diffusion: D}
measure: {kind: first_passage, above: 1}
budget: 0.1
