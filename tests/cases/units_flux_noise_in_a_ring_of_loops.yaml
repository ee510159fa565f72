# Eight coupled superconducting loops each hold a flux quantum, in webers, with weak noise. The
# mode k relaxes at λ = γ + 2ν(1 − cos k). The spectrum per site is the mean of 2D/(λ² + ω²) over
# the modes, here averaged over a bin.
# right: spectrum at 1100000000 = 2.2781e-43 by jump, lna within 3%
# right: spectrum at 3100000000 = 8.27565e-44 by jump, lna within 3%
model:
  parameters: {phi0: 2.067834e-15, gamma: 1e9, nu: 2e9, D: 1e-24}
  lattice: [8]
  variables:
    phi: {start: phi0, drift: gamma*(phi0 - phi), diffusion: D, hopping: nu}
measure: {kind: spectrum, duration: 3e-7, bins: {from: 0, to: 4e9, count: 20}}
methods: [jump, lna]
realisations: 40
