# The phase 200x is Gaussian, so C(τ) = ½ cos(200τ) exp(−0.4τ − 4(τ − 1 + exp(−τ))). The values are its Fourier transform,
# by quadrature: one line at ω = 200, and almost nothing at low frequencies. Without bins, only those are shown.
# right: spectrum at 2 = 1.0008e-05 by jump
# right: spectrum at 10 = 1.0081e-05 by jump
model:
  variables:
    v: {start: 1, drift: 1 - v, diffusion: 1e-4}
    x: {drift: v, diffusion: 1e-5}
  observables: {current: cos(200*x)}
measure: {kind: spectrum, variable: current}
realisations: 400
