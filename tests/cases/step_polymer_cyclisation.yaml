# The ends of a Gaussian chain meet within a = 0.05, in three dimensions. The radial equation gives
# the integral of s² exp((r² − s²)/2)/r² over s > r and a < r < 1.5, by quadrature.
# right: mean_time = 24.8838 by jump
model:
  parameters: {k: 1, D: 1}
  variables:
    x: {start: 1.5, drift: -k*x, diffusion: D}
    y: {start: 0, drift: -k*y, diffusion: D}
    z: {start: 0, drift: -k*z, diffusion: D}
  observables: {R: "sqrt(x^2 + y^2 + z^2)"}
measure: {kind: first_passage, variable: R, below: 0.05}
methods: [jump]
realisations: 4000
