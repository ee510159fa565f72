# The mean of the Lorentzian 2/(1 + ω²) over a bin from a to b is 2 (atan b − atan a)/(b − a).
# right: spectrum at 15 = 0.008889 by jump within 5%
# right: spectrum at 49 = 0.000833 by jump within 15%
model:
  parameters: {k: 1, m: 0, D: 1}
  variables:
    x: {start: 0, drift: -k*(x - m), diffusion: D}
measure: {kind: spectrum, duration: 200, bins: {from: 0, to: 50, count: 25}}
