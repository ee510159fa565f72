# The frequency has the law Beta(0.2, 0.2), which is infinite at both walls. Its variance is 1/5.6.
# right: mean = 0.5 by jump, exact
# right: variance = 0.1785714 by jump, exact
model:
  variables:
    p: {start: 0.5, drift: 0.1 - 0.2*p, diffusion: p*(1 - p)/2, reflect: {below: 0, above: 1}}
measure: {kind: stationary, duration: 500}
methods: [jump, exact]
