# The mean is E min(T, w)/P(T < w) with the survival erf(1/sqrt(4t)), and the second moment follows from the
# same renewal equation. It is minimised over the period, here in ns, from a coarse sweep.
# right: optimum = 4.5850278e-10 by exact
# right: optimum_value = 1.3358857e-09 by exact
model:
  parameters: {tau: 1}
  variables:
    x: {start: 1, diffusion: 1e9}
  events:
    reset: {wait: "tau", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
along: {tau: [1e-10, 1e-9, 1e-8]}
optimum: {minimum: mean_time}
