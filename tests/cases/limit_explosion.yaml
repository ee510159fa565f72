# A Yule process reaches exp(t) individuals on average, one event for each.
# refused: grows so fast
model:
  variables:
    n: {start: 1, integer: true}
  events:
    b: {rate: n, set: {n: n + 1}}
measure: {kind: moments, times: [100]}
methods: [jump]
