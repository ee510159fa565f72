# A spin precesses at w = 300, and is pumped back along x after gamma(2, 1) waits R. The time average of
# y = sin(w age) is (1 - E cos wR)/(w E R), with E cos wR = (1 - w^2)/(1 + w^2)^2.
# right: mean of y = 0.001666685 by exact
model:
  parameters: {w: 300}
  variables:
    x: {start: 1, drift: -w*y}
    y: {start: 0, drift: w*x}
  events:
    pump: {wait: "gamma(2, 1)", set: {x: 1, y: 0}}
measure: {kind: stationary, variable: y, duration: 100, burn_in: 20}
methods: [exact]
