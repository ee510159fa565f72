# An ice sheet gains snow and flows by Glen's law, in metres and seconds: the drift is a − cH⁸.
# The stationary density is proportional to exp((aH − cH⁹/9)/D), whose moments come from
# quadrature. Linear noise has the mean H* = (a/c)^(1/8) and the variance DH*/8a.
# right: mean = 2329.63 by jump, exact
# right: variance = 6026.38 by jump, exact
# right: skewness = -0.234343 by exact within 0.2%
# right: mean = 2338.5 by lna
# right: variance = 5846.24 by lna
model:
  parameters: {a: 1e-8, A: 2.4e-24, rho: 917, g: 9.81, L: 5e5, D: 2e-7, c: 0.4*A*(rho*g)^3/L^4}
  variables:
    H: {start: 3000, drift: a - c*H^8, diffusion: D}
measure: {kind: stationary, duration: 2e13}
methods: [jump, exact, lna]
