# Quasiparticles on a superconducting island are made and lost in pairs, so their parity stays as
# it starts, even or odd with equal chance. Each class has Poisson's weights with λ² = g/R. The
# mean is λ(tanh λ + coth λ)/2, and n(n − 1) has the mean λ².
# right: mean = 0.867991 by jump, exact
# right: variance = 0.754583 by jump, exact
model:
  parameters: {g: 0.64, R: 1}
  variables:
    n: {start: "choice(0, 1)", integer: true}
  events:
    split: {rate: g, set: {n: n + 2}}
    recombine: {rate: R*n*(n - 1), set: {n: n - 2}}
measure: {kind: stationary, duration: 50, burn_in: 10}
realisations: 1000
