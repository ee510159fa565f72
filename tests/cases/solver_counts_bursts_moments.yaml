# A gene that represses itself makes geometric bursts from a random start. Its master equation is solved on 500
# states.
# right: mean of n at 2 = 6.7946051 by exact
# right: sd of n at 2 = 7.0514024 by exact
# right: sd of n at 0 = 2.4494897 by exact
model:
  variables:
    g: {start: "choice(0, 1)", integer: true}
    n: {start: "poisson(6)", integer: true}
  events:
    up: {rate: 0.3*(1 - g), set: {g: 1}}
    down: {rate: 0.05*n*g, set: {g: 0}}
    burst: {rate: 4*g, draw: {k: "geometric(0.25)"}, set: {n: n + k}}
    decay: {rate: n, set: {n: n - 1}}
measure: {kind: moments, times: [0, 2]}
methods: [exact]
