# The mean time is the integral of exp(−H), with H = t/10⁴ + 5 Φ((t − t0)/w). The mean count reaches
# 1 where H = 1.
# right: mean_time = 921.974 by jump
# right: mean_time = 899.728 by deterministic
model:
  parameters: {t0: 900, w: 0.3}
  variables:
    n: {start: 0, integer: true}
  events:
    hit: {rate: 0.0001 + 5*exp(-(t - t0)^2/(2*w^2))/(w*sqrt(2*pi)), set: {n: n + 1}}
measure: {kind: first_passage, above: 1}
