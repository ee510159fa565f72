# An Ornstein–Uhlenbeck process is Gaussian, wherever its centre lies.
# right: kurtosis = 3 by jump, exact
model:
  parameters: {k: 1, m: 300, D: 1e-4}
  variables:
    x: {start: 300, drift: -k*(x - m), diffusion: D}
measure: {kind: stationary, duration: 200}
