# An elastic ring feels a fixed random force at each site. It is linear, so with m = 3 - 2 cos k the variance of a site
# is the mean over the modes of 1/m^2 + D/m, which is 3/5^1.5 + 0.1/5^0.5.
# right: variance of x = 0.3130495 by lna
model:
  lattice: [32]
  variables:
    force: {start: "normal(0, 1)"}
    x: {start: 0, drift: force - x, diffusion: 0.1, hopping: 1}
measure: {kind: stationary, variable: x, duration: 50, burn_in: 20}
methods: [lna]
