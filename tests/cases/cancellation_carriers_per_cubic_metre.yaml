# Carrier densities in four photoconductors, in m⁻³, are generated at the rate G, live for τ and are swept out together at
# the rate r. The mean is G(1 − exp(−kt))/k, with k = 1/τ + r.
# right: mean of n at 5e-6 = 6.662979e+20 by jump
model:
  copies: 4
  parameters: {G: 1e27, tau: 1e-6, r: 5e5}
  variables:
    n: {drift: G - n/tau, diffusion: 1e44}
  events:
    sweep: {rate: r, set: {n: 0}}
measure: {kind: moments, times: [5e-6]}
methods: [jump]
realisations: 4000
