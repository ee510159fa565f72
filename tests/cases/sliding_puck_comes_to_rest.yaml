# A puck is launched at a speed that is uniform between 0 and 2, and dry friction slows it at the rate 1. It stops
# for good by t = 2, after the distance v^2/2, whose mean is 2/3.
# right: mean of x at 60 = 0.666667 by jump
model:
  variables:
    v: {start: "uniform(0, 2)", drift: -sign(v)}
    x: {drift: v}
measure: {kind: moments, times: [60], variable: [x]}
methods: [jump]
realisations: 5000
