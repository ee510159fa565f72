# The start is 10⁻⁵ from the threshold, which must not set the step for the whole run. The mean solves the backward
# equation with equal values at 0 and 1, and differs by under 10⁻⁵ from that of a start at 0.
# right: mean at 3 = -0.092494 by jump
model:
  variables:
    v: {start: 0.99999, drift: -v, diffusion: 0.25}
  events:
    spike: {when: v >= 1, set: {v: 0}}
measure: {kind: moments, times: [3]}
methods: [jump]
realisations: 20000
