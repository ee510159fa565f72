# A pointing error is Gaussian with the variance σ² = D/k, and the received power is exp(−x²/w²),
# with w = σ/5. The nth moment of the power is 1/√(1 + 2nσ²/w²). The power has no slope at x = 0,
# so linearising it says nothing about its spread.
# right: mean of power = 0.140028 by jump
# right: variance of power = 0.0798959 by jump
# right: mean of power = 0.140028 by exact, fokker_planck
# right or flagged: mean of power = 0.140028 by lna
# right: variance of power = 0.0798959 by exact, fokker_planck
# right or flagged: variance of power = 0.0798959 by lna
# reason for lna: invalid
model:
  parameters: {k: 50, D: 5e-7, w: 2e-5}
  variables:
    x: {start: 0, drift: -k*x, diffusion: D}
  observables: {power: exp(-x^2/w^2)}
measure: {kind: stationary, variable: power, duration: 10}
