# A transmitter inverts a Rayleigh fading channel. The gain x² + y² is exponential with mean 1, so
# the power exceeds P with a chance near 1/P. Its mean diverges as a logarithm, and it has no
# variance.
# right: mean of gain = 1 by jump
# right or withheld: mean of power = inf by jump
# right or withheld: variance of power = inf by jump
# reason for jump: heavy_tail
# reason for jump: not_stationary
model:
  parameters: {k: 1}
  variables:
    x: {start: 0.7, drift: -k*x, diffusion: k/2}
    y: {start: 0.7, drift: -k*y, diffusion: k/2}
  observables: {gain: x^2 + y^2, power: 1/(x^2 + y^2)}
measure: {kind: stationary, variable: [gain, power], duration: 200}
methods: [jump]
budget: 0.1
