# A noisy ramp trips a comparator once, when it is both armed and at 1 or above, and the voltage and the time are then held.
# The path is continuous, so the held voltage is 1, and the time is inverse Gaussian with the mean 1/v = 1.
# right: mean of held at 30 = 1 by jump
# right: mean of stamp at 30 = 1 by jump
model:
  variables:
    x: {drift: 1, diffusion: 0.5}
    armed: {start: 1, integer: true}
    held: {}
    stamp: {}
  events:
    trip: {when: "min(x - 1, armed - 1) >= 0", set: {held: x, stamp: t, armed: 0}}
measure: {kind: moments, times: [30], variable: [held, stamp]}
methods: [jump]
realisations: 4000
