# A log price with drift v = 1 and D = 0.5 is lifted by d = 0.2 whenever it breaks up through 1. From 1.2 it returns to 1
# with the chance p = exp(−vd/D), dips below and breaks out again at once. So the count is geometric, with mean 1/(1 − p).
# right: mean of n at 30 = 3.033245 by jump
model:
  variables:
    x: {drift: 1, diffusion: 0.5}
    n: {integer: true}
  events:
    breakout: {when: x >= 1, set: {x: x + 0.2, n: n + 1}}
measure: {kind: moments, times: [30], variable: [n]}
methods: [jump]
realisations: 4000
