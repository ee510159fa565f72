# A drifter circles an eddy that spins fastest in its small core. Rotation leaves the law of the
# radius as in free diffusion. So r² has the mean 1 + 4Dt, and exp(−r²/2s²) has the mean (s²/V)
# exp(−1/2V), with V = s² + 2Dt.
# right: mean of r2 at 1 = 1.8 by jump
# right: mean of core at 1 = 0.0291804 by jump
model:
  parameters: {K: 6, a: 0.1, D: 0.2, s: 0.2}
  variables:
    x: {start: 1, drift: -K*y/(x^2 + y^2 + a^2), diffusion: D}
    y: {start: 0, drift: K*x/(x^2 + y^2 + a^2), diffusion: D}
  observables: {r2: x^2 + y^2, core: exp(-(x^2 + y^2)/(2*s^2))}
measure: {kind: moments, variable: [r2, core], times: [1]}
methods: [jump]
realisations: 3000
