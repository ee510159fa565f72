# Each heartbeat raises the arterial pressure by J, and it decays in the time τ. Renewal beats with
# the characteristic function φ give the spectrum J²(1 − |φ|²)/(T |1 − φ|² (ω² + 1/τ²)), here
# averaged over the bin. The third harmonic, at 23.6, lies 1.6 below the sampling frequency.
# right or flagged: spectrum at 1.5 = 0.558563 by jump within 5%
# right or flagged: spectrum at 4.5 = 0.209598 by jump within 5%
# reason for jump: aliased
model:
  parameters: {J: 40, tau: 1.5, T: 0.8}
  variables:
    P: {start: 75, drift: -P/tau}
  events:
    beat: {wait: "gamma(1600, T/1600)", set: {P: P + J}}
measure: {kind: spectrum, duration: 300, every: 0.25, bins: {from: 0, to: 10, count: 10}}
methods: [jump]
