# A diffusing probe is reset to 0, and trips an alarm when its amplified signal reaches 1. The level in x is
# 1/gain, so the mean time is (exp(sqrt(r/D)/gain) - 1)/r.
# right: mean_time at 0.5 = 6.389056 by exact
# right: mean_time at 1 = 1.718282 by exact
# right: mean_time at 2 = 0.6487213 by exact
model:
  parameters: {r: 1, D: 1, gain: 1}
  variables:
    x: {start: 0, diffusion: D}
  events:
    reset: {rate: r, set: {x: 0}}
  observables: {signal: gain*x}
along: {gain: [0.5, 1, 2]}
measure: {kind: first_passage, variable: signal, above: 1}
methods: [exact]
