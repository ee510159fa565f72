# The bounces accumulate at t = 3√2, so the motion is not defined at t = 10.
# refused: fire without end
model:
  variables:
    x: {start: 1, drift: v}
    v: {drift: -1}
  events:
    bounce: {when: x <= 0, set: {v: -0.5*v}}
measure: {kind: moments, times: [10]}
realisations: 10
