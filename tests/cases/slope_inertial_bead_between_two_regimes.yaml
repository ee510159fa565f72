# A bead with a thermal velocity has sd² = 2(t − 1 + exp(−t)). The value is the least-squares slope of ln sd against ln t
# at the five times of the study.
# right: hurst = 0.793293 by exact
model:
  variables:
    v: {start: "normal(0, 1)", drift: -v, diffusion: 1}
    x: {drift: v}
measure: {kind: moments, variable: x, times: [0.01, 0.1, 1, 10, 100]}
derived: {hurst: exponent(sd)}
methods: [exact]
