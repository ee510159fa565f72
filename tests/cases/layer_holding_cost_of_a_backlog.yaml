# A backlog is a reflected Brownian motion with the drift -1 and D = 0.5, and starts in its stationary law, an
# exponential of mean D. The holding cost is its integral, whose mean is D t.
# right: mean of cost at 200 = 100 by jump, sde
model:
  variables:
    x: {start: "exponential(0.5)", drift: -1, diffusion: 0.5, reflect: {below: 0}}
    cost: {drift: x}
measure: {kind: moments, times: [200], variable: [cost]}
methods: [jump, sde]
realisations: 1000
