# Growth at the rate 1 with resets to 1 at the rate 1.5 gives P(x > u) = u^-1.5. The density is averaged over a
# decade, the mean is 3 and the variance is infinite.
# right: mean = 3 by exact
# right: variance = inf by exact
model:
  variables:
    x: {start: 1, drift: x}
  events:
    reset: {rate: 1.5, set: {x: 1}}
measure: {kind: stationary, duration: 1000, bins: {from: 1, to: 1e6, count: 6, spacing: log}}
methods: [exact]
