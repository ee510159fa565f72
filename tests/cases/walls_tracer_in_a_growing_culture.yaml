# A tracer sits in a channel of width 1, and bacteria kick it by ±0.01. The culture grows, so the kicks come at the rate 100 exp(t).
# The diffusion approximation is a reflected Brownian motion, whose free variance would be 0.01(exp(t) - 1).
# That is 600 at t = 11, so the tracer is uniform in the channel. Its mean is 1/2, and its standard deviation is 1/√12.
# right: mean at 11 = 0.5 by sde
# right: sd at 11 = 0.288675 by sde
model:
  variables: {x: {start: 0.5, reflect: {below: 0, above: 1}}}
  events:
    kick: {rate: 100*exp(t), draw: {z: "choice(-0.01, 0.01)"}, set: {x: x + z}}
measure: {kind: moments, times: [11]}
methods: [sde]
realisations: 10000
