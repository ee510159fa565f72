# A sensor wakes at uniform intervals, of mean 1 and variance 1/12, and draws the current I for
# the time w. After many intervals the renewal function is m(t) = t − 11/24, and the mean charge
# used is Iw m(t − w/2).
# right: mean of q at 12 = 11.5397 by jump
model:
  parameters: {I: 250, w: 0.004}
  variables:
    age: {start: 1, drift: 1}
    q: {start: 0, drift: I*step(w - age)}
  events:
    wake: {wait: "uniform(0.5, 1.5)", set: {age: 0}}
measure: {kind: moments, variable: q, times: [12]}
methods: [jump]
realisations: 500
