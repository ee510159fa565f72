# A film on a ring smooths quickly by hopping, and a weak pull k holds its height to the substrate.
# Each mode q is an Ornstein–Uhlenbeck process, so the variance at a site is the average of D/(k +
# 2ν(1 − cos q)) over the 32 modes.
# right or flagged: variance = 9.10071 by jump
# right: variance = 9.10071 by lna
# reason for jump: not_stationary
model:
  parameters: {k: 0.002, nu: 1, D: 0.5}
  lattice: [32]
  variables:
    h: {start: 0, drift: -k*h, diffusion: D, hopping: nu}
measure: {kind: stationary, duration: 100, burn_in: 100}
methods: [jump, lna]
realisations: 40
