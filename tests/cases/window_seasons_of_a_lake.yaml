# A lake follows a yearly sine, in days. Over whole years its mean is T0, and its variance is
# A²/(2(1 + ω²τ²)) + Dτ, with ω = 2π/365.
# right: mean = 10 by jump
# right: variance = 64.7701 by jump
model:
  parameters: {T0: 10, A: 12, tau: 20, D: 0.02}
  variables:
    T: {start: T0, drift: (T0 + A*sin(2*pi*t/365) - T)/tau, diffusion: D}
measure: {kind: stationary, duration: 500}
methods: [jump]
