# The chain is irreducible, although a batch of any size may leave the box of the solver. The moments are those of the
# null vector of its generator, cut at 150.
# right: mean = 3.530369 by exact
# right: variance = 2.545173 by exact
model:
  variables:
    n: {integer: true}
  events:
    burst: {rate: 2/(1 + n), draw: {size: geometric(0.5)}, set: {n: n + size}}
    loss: {rate: n, set: {n: n - 1}}
    leak: {rate: 10/(1 + n), set: {n: n + 1}}
measure: {kind: stationary, duration: 100}
methods: [exact]
