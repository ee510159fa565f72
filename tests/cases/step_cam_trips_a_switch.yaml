# A cam turns at the speed v with a little jitter, and trips a switch when its lift cos φ falls to
# −0.9999. That is the first passage of φ to a = arccos(−0.9999), so the time is inverse Gaussian,
# with the mean a/v and the variance 2Da/v³.
# right: mean_time = 0.312745 by jump
# right: sd_time = 0.007908793 by jump
# right: mean_time = 0.312745 by exact, deterministic
model:
  parameters: {v: 10, D: 0.01}
  variables:
    phi: {start: 0, drift: v, diffusion: D}
  observables: {lift: cos(phi)}
measure: {kind: first_passage, variable: lift, below: -0.9999}
realisations: 4000
