# Exactly one of four lakes is fished at any time. So their sum drifts at 4·0.9 − 4 and gains the variance 4 in a unit of time.
# right: mean at 20 = 392 by jump
# right: sd at 20 = 8.944272 by jump
model:
  copies: 4
  variables:
    fish: {start: 100, drift: 0.9 - 4*step(fish - max(fish)), diffusion: 0.5}
  observables: {stock: sum(fish)}
measure: {kind: moments, variable: stock, times: [10, 20]}
methods: [jump]
