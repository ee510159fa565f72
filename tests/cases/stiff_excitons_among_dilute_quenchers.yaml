# Excitons hop on a ring of 16 sites, each of which holds a quencher of rate 300 with the chance 0.01. The mean density is
# the site average of exp(t(Δ − 300 diag(q))) 1, summed with its weight over every layout q of up to five quenchers.
# right: mean of x at 2 = 0.967639 by jump
model:
  lattice: [16]
  variables:
    q: {start: "binomial(1, 0.01)", integer: true}
    x: {start: 1, drift: -300*q*x, hopping: 1}
measure: {kind: moments, times: [2], variable: [x]}
methods: [jump]
realisations: 2000
