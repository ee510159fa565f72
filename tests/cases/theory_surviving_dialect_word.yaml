# The use of a fading word is Feller's branching diffusion, which ends at zero. With m = x0
# exp(−st) and b = D(1 − exp(−st))/s, it survives with the chance P = 1 − exp(−m/b). Among
# survivors the mean is m/P, and the second moment is (m² + 2mb)/P.
# right: mean at 2 = 1.6676 by jump, exact, fokker_planck
# right: sd at 2 = 1.63173 by jump, exact, fokker_planck
model:
  parameters: {s: 0.5, D: 1, x0: 2}
  variables:
    x: {start: x0, drift: -s*x, diffusion: D*x, absorb: {below: 0}}
measure: {kind: moments, times: [2]}
realisations: 4000
