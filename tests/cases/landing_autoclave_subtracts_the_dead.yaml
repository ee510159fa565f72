# Each daily cycle kills each of 1e7 spores with the chance 1 - q, where q = 1e-7. The mean number of cycles until none
# is left is the sum over k >= 0 of 1 - (1 - q^k)^1e7, which is 2 - 1/e.
# right: mean_time = 1.632121 by jump
model:
  parameters: {q: 1e-7}
  variables:
    n: {start: 1e7, integer: true}
  events:
    cycle: {wait: 1, draw: {killed: "binomial(n, 1 - q)"}, set: {n: n - killed}}
measure: {kind: first_passage, below: 0}
methods: [jump]
realisations: 4000
