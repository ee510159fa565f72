# The B10 life of 100 lamps: the tenth failure makes the failed share 0.1. It is a sum of
# exponential times with the rates 100λ, 99λ, …, 91λ.
# right: mean_time = 5240.35 by jump
# right: sd_time = 1657.89 by jump
model:
  parameters: {N: 100, lambda: 2e-5}
  variables:
    working: {start: N, integer: true}
  events:
    fail: {rate: lambda*working, set: {working: working - 1}}
  observables: {failed_share: 1 - working/N}
measure: {kind: first_passage, variable: failed_share, above: 0.1}
methods: [jump]
realisations: 10000
