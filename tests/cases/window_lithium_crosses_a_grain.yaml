# A lithium ion is trapped and freed quickly, and diffuses slowly while free, between the two
# faces of a grain. The rates do not depend on its position, so that is uniform in the end, with
# the mean ½ and the variance 1/12.
# right: mean of x = 0.5 by jump
# right: variance of x = 0.0833333 by jump
model:
  parameters: {D: 0.004, k: 20}
  variables:
    x: {start: 0, diffusion: D*free, reflect: {below: 0, above: 1}}
    free: {start: 1, integer: true}
  events:
    trap: {rate: k*free, set: {free: 0}}
    release: {rate: k*(1 - free), set: {free: 1}}
measure: {kind: stationary, variable: x, duration: 20}
methods: [jump]
precision: {variance: 4%}
