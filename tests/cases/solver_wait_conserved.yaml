# Two boxes keep the sum 10. A period moves all of b back to a, so a = 10 exp(-age) with a uniform age.
# right: mean of a = 6.3212056 by exact
# right: variance of a = 3.2755957 by exact
# right: mean of b = 3.6787944 by exact
# refused: must close and settle
model:
  variables:
    a: {start: 4, drift: -a}
    b: {start: 6, drift: a}
  events:
    back: {wait: 1, set: {a: a + b, b: 0}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
