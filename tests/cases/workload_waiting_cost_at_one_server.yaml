# Jobs of mean size 1 arrive at the rate 1/2, and are worked off at unit speed. The cost is the integral of the work W.
# The net drift is -1/2 and the stationary mean of W is 1. The generator takes W² to 1 - W, with jumps or with diffusion.
# So from an empty start the mean cost is t - E[W²]. By t = 200 the queue is stationary.
# With jumps, W is 0 or else exponential with the mean 2, each half the time, so E[W²] = 4.
# With diffusion, W is exponential with the mean 1, so E[W²] = 2.
# right: mean of cost at 200 = 196 by jump
# right: mean of cost at 200 = 198 by sde
model:
  variables:
    W: {start: 0, drift: -1, reflect: {below: 0}}
    cost: {drift: W}
  events:
    job: {rate: 0.5, draw: {z: exponential(1)}, set: {W: W + z}}
measure: {kind: moments, times: [200], variable: [cost]}
methods: [jump, sde]
realisations: 10000
