# A gene that represses itself makes geometric bursts from a random start. Its master equation is solved on 500
# states. The resolvent is averaged over a bin, and 1% is allowed for the window and the sampling.
# right: spectrum at 0.5 = 98.105537 by exact within 1%
# right: spectrum at 2.1 = 13.852246 by exact within 1%
model:
  variables:
    g: {start: "choice(0, 1)", integer: true}
    n: {start: "poisson(6)", integer: true}
  events:
    up: {rate: 0.3*(1 - g), set: {g: 1}}
    down: {rate: 0.05*n*g, set: {g: 0}}
    burst: {rate: 4*g, draw: {k: "geometric(0.25)"}, set: {n: n + k}}
    decay: {rate: n, set: {n: n - 1}}
measure: {kind: spectrum, variable: n, duration: 2000, bins: {from: 0, to: 4, count: 20}}
methods: [exact]
