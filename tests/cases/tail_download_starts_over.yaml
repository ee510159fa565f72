# A file of exponential size L, with mean 1, starts over whenever the link drops. Given L the mean
# time is (exp(rL) − 1)/r, which averages to 1/(1 − r). The second moment grows as exp(2rL), and 2r
# > 1, so the variance does not exist.
# right or withheld: mean_time = 2.85714 by jump
# right or withheld: sd_time = inf by jump
# reason for jump: heavy_tail
model:
  parameters: {r: 0.65}
  variables:
    size: {start: exponential(1)}
    sent: {start: 0, drift: 1}
  events:
    drop: {rate: r, set: {sent: 0}}
  observables: {left: size - sent}
measure: {kind: first_passage, variable: left, below: 0}
methods: [jump]
budget: 0.1
