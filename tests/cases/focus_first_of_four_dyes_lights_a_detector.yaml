# The signal reaches 1/2 when a dye comes within a = 0.01 √(ln 2/2) of the focus. Two are almost never that near at once.
# Each of four stays away with the chance erf((1 − a)/√(4t)).
# right: survival at 0.1 = 0.89916 by jump
# right: survival at 0.3 = 0.41092 by jump
# right: survival at 1 = 0.07195 by jump
model:
  copies: 4
  variables:
    x: {start: 1, diffusion: 1}
  observables: {signal: sum(exp(-2*x^2/0.01^2))}
measure: {kind: first_passage, variable: signal, above: 0.5, times: [0.1, 0.3, 1]}
