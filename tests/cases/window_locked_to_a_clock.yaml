# The first harmonic, at ω = 2π/T, has the amplitude c = dose/(T √(k² + ω²)), and adds 2πc²/10 to a
# bin of width 10.
# right: spectrum at 63 = 1.592 by jump within 10%
model:
  parameters: {dose: 10, k: 1, T: 0.1}
  variables:
    C: {start: 0, drift: -k*C}
  events:
    intake: {wait: T, set: {C: C + dose}}
measure: {kind: spectrum, duration: 200, bins: {from: 8, to: 108, count: 10}}
