# A passive heart cell gets a square stimulus of w = 0.5 ms every 800 ms, centred on c = 200, 1000,
# ... Each adds 2Aτ sinh(w/2τ) exp(−(t − c)/τ) to the mean. The variance is Dτ(1 − exp(−2t/τ)).
# right: mean at 1100 = -74.6821 by jump, deterministic
# right: mean at 2650 = -70.5998 by jump, deterministic
# right: sd at 2650 = 1.22474 by jump
model:
  parameters: {rest: -85, tau: 150, A: 40, T: 800, w: 0.5, D: 0.01}
  variables:
    V:
      start: rest
      drift: (rest - V)/tau + A*step(sin(2*pi*t/T) - cos(pi*w/T))
      diffusion: D
measure: {kind: moments, times: [1100, 2650]}
methods: [jump, deterministic]
realisations: 500
