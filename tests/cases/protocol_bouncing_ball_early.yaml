# The ball lands at √2 and at 2√2, and then leaves with the speed √2/4. At t = 3 it has flown for s = 3 − 2√2,
# and its height is s√2/4 − s²/2.
# right: mean of x at 3 = 0.0459415 by jump
model:
  variables:
    x: {start: 1, drift: v}
    v: {drift: -1}
  events:
    bounce: {when: x <= 0, set: {v: -0.5*v}}
measure: {kind: moments, times: [3]}
realisations: 10
