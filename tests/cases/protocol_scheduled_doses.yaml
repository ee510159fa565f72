# The two doses have decayed for 2 and for 1 time units.
# right: mean at 3 = 0.503215 by jump
model:
  variables:
    x: {drift: -x}
  events:
    dose: {at: [1, 2], set: {x: x + 1}}
measure: {kind: moments, times: [3]}
