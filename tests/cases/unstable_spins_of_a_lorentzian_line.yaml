# A spin precesses at a fixed detuning tan(u), which has a Lorentzian law of half-width 1. The free induction decay is
# the characteristic function of that law: ⟨x⟩ = exp(−t).
# right: mean of x at 1 = 0.367879 by jump
model:
  variables:
    u: {start: "uniform(-pi/2, pi/2)"}
    x: {start: 1, drift: -tan(u)*y}
    y: {drift: tan(u)*x}
measure: {kind: moments, times: [1], variable: [x]}
methods: [jump]
realisations: 20000
