# Each site of a filament is pushed by a motor with the force cos(a). At the rate r = 10 a motor turns by a uniform angle.
# So the force has the autocovariance exp(-r|τ|)/2, and is independent between sites. Mode k decays at L = 0.05(2 - 2 cos k).
# Its variance V and its covariance C with the force obey V' = 2C - 2LV and C' = 1/2 - (r + L)C, from 0.
# The variance of a height is the mean of V over the 64 modes.
# right: sd of h at 20 = 0.874939 by jump
model:
  lattice: [64]
  variables:
    a: {start: "uniform(-pi, pi)"}
    h: {drift: cos(a), hopping: 0.05}
  events:
    tumble: {rate: 10, draw: {z: "uniform(-pi, pi)"}, set: {a: a + z}}
measure: {kind: moments, times: [20], variable: [h]}
methods: [jump]
realisations: 500
