# A bubble in DNA at its melting point diffuses in the loop entropy c ln x. This Bessel process
# falls from x0 to 1 in the mean time (x0² − 1)/(2D(c − 1)). Its survival decays with the power (c +
# 1)/2 = 1.55 of t, so the variance does not exist.
# right: mean_time = 10.9091 by exact
# right: sd_time = inf by exact
# right: mean_time = 10.9091 by jump
# right or withheld: sd_time = inf by jump
# reason for jump: heavy_tail
model:
  parameters: {c: 2.1, D: 1, x0: 5}
  variables:
    x: {start: x0, drift: -c*D/x, diffusion: D}
measure: {kind: first_passage, below: 1}
methods: [jump, exact]
budget: 0.1
