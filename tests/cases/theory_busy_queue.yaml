# An M/M/1 queue stays busy for a time of mean 1/(1 − ρ) and variance (1 + ρ)/(1 − ρ)³.
# right: mean_time = 100 by exact
# right: sd_time = 1410.67 by exact
model:
  parameters: {rho: 0.99}
  variables:
    n: {start: 1, integer: true}
  events:
    arrive: {rate: rho, set: {n: n + 1}}
    serve: {rate: 1, set: {n: n - 1}}
measure: {kind: first_passage, below: 0}
