# A loss has an infinite variance, but takes no more than there is. Its mean is E[min(z, x)] = 3 − 2/√x, so the mean
# path rests where 5 − 0.02x = 3 − 2/√x.
# right: mean = 109.554 by deterministic
model:
  variables:
    x: {start: 100, drift: 5 - x/50}
  events:
    loss: {rate: 1, draw: {z: "pareto(1, 1.5)"}, set: {x: "x - min(z, x)"}}
measure: {kind: stationary, duration: 2000}
methods: [deterministic]
