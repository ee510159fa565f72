# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation. The period is so short that success is very rare.
# right: mean_time at 0.02 = 34885.557 by exact
# right: mean_time at 0.004 = 7.8593661e+25 by exact
model:
  parameters: {tau: 1}
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: "tau", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
along: {tau: [0.02, 0.004]}
