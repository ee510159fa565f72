# A rotary motor advances by random steps, and its angle wraps at 360 degrees. A rotation keeps the
# uniform law, with the mean 180, the variance 360²/12 and the kurtosis 1.8.
# right: mean = 180 by jump
# right: variance = 10800 by jump
# right: kurtosis = 1.8 by jump
# right: mean = 180 by exact
# right: variance = 10800 by exact
# right: kurtosis = 1.8 by exact
model:
  parameters: {r: 10}
  variables:
    angle: {start: 10}
  events:
    advance:
      rate: r
      draw: {d: "uniform(30, 50)"}
      set: {angle: angle + d - 360*step(angle + d - 360)}
measure: {kind: stationary, duration: 200, burn_in: 20}
methods: [jump, exact]
