# A field pulls an electron, and the drag falls as 1/v², so above v = 1 it runs away. With the scale
# density s = exp(−(Ev + 1/v)/D), the chance that it never slows to 0.2 is the integral of s from
# 0.2 to 0.5 over that from 0.2 to infinity, 1.7e-06. So the mean time is infinite.
# right: mean_time = inf by exact
# right: sd_time = inf by exact
model:
  parameters: {E: 1, D: 0.05}
  variables:
    v: {start: 0.5, drift: E - 1/v^2, diffusion: D}
measure: {kind: first_passage, below: 0.2}
realisations: 100
