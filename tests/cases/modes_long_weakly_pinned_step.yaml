# A crystal step of 20,000 sites is weakly pinned. The variance of a site is the mean of D/(g + 2 - 2 cos k) over
# the modes, which is D/sqrt(g^2 + 4g) for a ring so much longer than 1/sqrt(g).
# right: variance = 158.1137 by lna
model:
  parameters: {g: 1e-5, D: 1}
  lattice: [20000]
  variables:
    h: {start: 0, drift: -g*h, diffusion: D, hopping: 1}
measure: {kind: stationary, duration: 1e6, burn_in: 1e6, every: 1e4}
methods: [lna]
