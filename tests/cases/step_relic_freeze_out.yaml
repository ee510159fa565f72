# The abundance of a relic particle follows its equilibrium closely while annihilation is fast, and
# then freezes out. This is the Lee–Weinberg equation in m/T = 1 + t, integrated by two stiff
# solvers.
# right: mean at 5 = 0.00589079 by jump, deterministic
# right: mean at 50 = 0.000394498 by jump, deterministic
model:
  parameters: {lambda: 2e4, g: 0.145}
  variables:
    Y: {start: 0.0533, drift: -lambda/(1 + t)^2*(Y^2 - g^2*(1 + t)^3*exp(-2*(1 + t)))}
measure: {kind: moments, times: [5, 50]}
methods: [jump, deterministic]
realisations: 8
