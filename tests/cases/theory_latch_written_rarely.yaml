# A latch without noise rests at ±1. Rare writes put it just above the ridge, and rare clears far
# below. At the time s after a jump to x0 it is at x0/√(x0² + (1 − x0²) exp(−2s)). Average over the
# kind of the last jump and its exponential age, by quadrature.
# right: mean = -0.50475 by exact
# right: variance = 0.742743 by exact
# right: skewness = 1.16319 by exact
# right: mean = -0.50475 by jump
model:
  parameters: {a: 0.001, b: 0.003}
  variables:
    x: {start: 1, drift: x - x^3}
  events:
    write: {rate: a, set: {x: 0.01}}
    clear: {rate: b, set: {x: -2}}
measure: {kind: stationary, duration: 10000, burn_in: 4000}
realisations: 20
