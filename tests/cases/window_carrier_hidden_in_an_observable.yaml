# An oscillator's phase runs at ω0 and diffuses, and only the observable cos φ oscillates. Its
# covariance is ½ exp(−D|t|) cos ω0t, so its spectrum is half the sum of two Lorentzians D/(D² + (ω
# ± ω0)²). These are averaged over bins far below the carrier.
# right: spectrum at 6 = 2.028642e-05 by jump within 3%
# right: spectrum at 10 = 2.032594e-05 by jump within 3%
# right: spectrum at 14 = 2.038537e-05 by jump within 3%
# right: spectrum at 18 = 2.04649e-05 by jump within 3%
model:
  parameters: {w0: 2*pi*50, D: 2}
  variables:
    phi: {start: "uniform(0, 2*pi)", drift: w0, diffusion: D}
  observables: {signal: cos(phi)}
measure: {kind: spectrum, variable: signal, duration: 50, bins: {from: 0, to: 20, count: 5}}
