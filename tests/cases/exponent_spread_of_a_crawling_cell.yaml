# A cell's velocity is a stationary Ornstein-Uhlenbeck process of unit variance and memory, so its position
# has the variance 2 (t - 1 + exp(-t)). The slope of ln sd on ln t is by least squares over the five times.
# right: sd of x at 10 = 4.242651 by exact
# right: hurst of x = 0.6529917 by exact
model:
  variables:
    x: {drift: v}
    v: {start: "normal(0, 1)", drift: -v, diffusion: 1}
measure: {kind: moments, variable: x, times: [0.1, 1, 10, 100, 1000]}
derived: {hurst: exponent(sd)}
methods: [exact]
