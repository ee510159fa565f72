# The Laplace transform is (1 − e)/(s + e) with e = exp(−√(s + 1)), inverted by Talbot's method.
# right: survival at 1 = 0.5079446 by jump, exact
# right: survival at 5 = 0.0673179 by jump, exact
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {rate: 1, set: {x: 1}}
measure: {kind: first_passage, below: 0, times: [0.5, 1, 2, 5, 10]}
realisations: 10000
