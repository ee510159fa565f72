# A beam of mean 2 and variance 0.5 passes a chopper that transmits cos(pi t)^2. Over whole periods the detector
# sees the mean 2/2 = 1, and the variance (3/8)(4 + 0.5) - 1.
# right: mean of signal = 1 by exact
# right: variance of signal = 0.6875 by exact
# refused: an observable that depends on t
model:
  variables:
    beam: {start: 2, drift: 2 - beam, diffusion: 0.5}
  observables: {signal: beam*cos(pi*t)^2}
measure: {kind: stationary, variable: signal, duration: 200, burn_in: 20, every: 0.05}
methods: [exact]
