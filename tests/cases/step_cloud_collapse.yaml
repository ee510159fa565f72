# A shell of gas falls from rest. Kepler's radial orbit reaches r = qR at √(R³/2GM) (√(q(1 − q)) +
# arccos √q), here with q = 0.01.
# right: mean_time = 1.11025 by jump, deterministic
model:
  parameters: {GM: 1, R: 1}
  variables:
    r: {start: R, drift: v}
    v: {start: 0, drift: -GM/r^2}
measure: {kind: first_passage, variable: r, below: 0.01}
methods: [jump, deterministic]
realisations: 8
