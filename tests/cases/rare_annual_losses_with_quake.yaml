# The default runs would see two quakes. The cumulants of a compound Poisson sum are t times the sum of
# rate E[z^k]: 100 + 20, and 200 + 4e6.
# right: mean at 1 = 120 by jump
# right: sd at 1 = 2000.05 by jump
model:
  variables:
    loss: {start: 0}
  events:
    claim: {rate: 100, draw: {z: exponential(1)}, set: {loss: loss + z}}
    quake: {rate: 0.0002, draw: {z: exponential(100000)}, set: {loss: loss + z}}
measure: {kind: moments, times: [0.5, 1]}
methods: [jump]
