# Each tracer particle keeps a gamma speed of shape a = 1.9 and scale 1, and crosses an aquifer of
# length L. The time L/v has the mean L/(a − 1), and no variance, since a is below 2.
# right: mean_time = 1.111111 by jump
# right or withheld: sd_time = inf by jump
# reason for jump: heavy_tail
model:
  variables:
    x: {start: 0, drift: v}
    v: {start: "gamma(1.9, 1)"}
measure: {kind: first_passage, variable: x, above: 1}
budget: 0.1
