# A sink population has weak immigration a and demographic noise that fades at zero. This is
# Feller's square-root process: x/c is noncentral χ² with 2a degrees of freedom and the
# noncentrality exp(−t)/c, where c = (1 − exp(−t))/2. The values are averages over the bins.
# right: density at 0.025 = 9.21232 by jump
# right: density at 0.075 = 1.69451 by jump
# right: density at 0.525 = 0.301598 by jump
model:
  parameters: {a: 0.25}
  variables:
    x: {start: 1, drift: a - x, diffusion: x, reflect: {below: 0}}
measure: {kind: distribution, times: [2], bins: {from: 0, to: 6, count: 120}}
methods: [jump]
realisations: 50000
