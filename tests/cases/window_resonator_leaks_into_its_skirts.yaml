# Turbulence drives a Helmholtz resonator of quality 50. The spectrum of its displacement is
# 2D/((ω0² − ω²)² + γ²ω²), here averaged over a bin on either side of the peak.
# right or flagged: spectrum at 7.5 = 0.00107957 by jump within 5%
# right or flagged: spectrum at 12.5 = 0.000661278 by jump within 5%
# right or flagged: spectrum at 19.5 = 2.55682e-05 by jump within 5%
# right: spectrum at 19.5 = 2.55682e-05 by lna within 1%
# reason for jump: not_stationary
model:
  parameters: {omega0: 10, gamma: 0.2, D: 1}
  variables:
    x: {start: 0, drift: v}
    v: {start: 0, drift: -omega0^2*x - gamma*v, diffusion: D}
measure: {kind: spectrum, variable: x, duration: 25, burn_in: 50, bins: {from: 0, to: 20, count: 20}}
methods: [jump, lna]
realisations: 400
