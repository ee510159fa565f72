# Between common resets the difference of two searchers spreads with the coefficient 0.01. Its size is therefore
# exponential with the mean 0.1, and no count, although the ranks in its formula are whole numbers. Its mean density
# between 0.1 and 0.11 is (exp(−1) − exp(−1.1))/0.01.
# right: density of spread at 0.105 = 3.50084 by jump
model:
  copies: 2
  variables:
    x: {diffusion: 0.005}
  events:
    home: {rate: 1, set: {x: 0}}
  observables: {spread: "largest(x, 1) - largest(x, 2)"}
measure: {kind: stationary, variable: spread, duration: 200}
methods: [jump]
