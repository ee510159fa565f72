# A pendulum x = A cos t blocks a light gate while |x| < 0.005, and a counter ticks whenever the beam is clear again. It
# ticks at t = 0 and just after each π/2 + kπ, of which six lie before t = 20, whatever the amplitude.
# right: mean of n at 20 = 7 by jump
model:
  variables:
    x: {start: "uniform(1, 3)", drift: v}
    v: {drift: -x}
    n: {integer: true}
  events:
    clear: {when: abs(x) >= 0.005, set: {n: n + 1}}
measure: {kind: moments, times: [20], variable: [n]}
methods: [jump]
realisations: 500
