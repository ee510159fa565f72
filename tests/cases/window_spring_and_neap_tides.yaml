# A lagoon follows the lunar and solar tides, in hours. They beat once in 355 hours, and the window
# holds ten lunar periods. Over long times the variance is Dτ plus A²/(2(1 + ω²τ²)) for each tide.
# right: variance = 1.03902 by jump
# right: mean = 0 by jump within 1%
model:
  parameters: {M2: 1.5, S2: 0.6, tau: 1, D: 0.002}
  variables:
    h:
      start: 0
      drift: (M2*cos(2*pi*t/12.42) + S2*cos(2*pi*t/12) - h)/tau
      diffusion: D
measure: {kind: stationary, duration: 124.2}
methods: [jump]
