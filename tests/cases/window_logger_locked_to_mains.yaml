# An RC filter passes 50 Hz hum and noise, and is read every five periods of the hum. Over time its
# mean is 0, and its variance is A²/(2(1 + ω²τ²)) + Dτ.
# right: mean = 0 by jump
# right: variance = 0.1492 by jump
model:
  parameters: {A: 1, f: 50, tau: 0.005, D: 1}
  variables:
    V: {start: 0, drift: (A*sin(2*pi*f*t) - V)/tau, diffusion: D}
measure: {kind: stationary, duration: 10, every: 0.1}
methods: [jump]
