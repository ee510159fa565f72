# A TCP window grows at rate 1 and halves at the rate pw. Its mean square is 2/p, and its mean is
# √(2/πp) times the product of (1 − 4^−k)/(1 − 2·4^−k) over k ≥ 1. The diffusion approximation has
# the density w^−7 exp(−4/pw²), with the moments (4/p)^(n/2) Γ(3 − n/2)/2. Linear noise has the
# variance 1/4p.
# right: mean = 1309.83 by jump, exact
# right: variance = 284337 by jump, exact
# right: mean = 1329.34 by fokker_planck
# right: variance = 232854 by fokker_planck
# right: kurtosis = 18.2177 by fokker_planck within 0.2%
# right: variance = 250000 by lna
model:
  parameters: {p: 1e-6}
  variables:
    w: {start: 1, drift: 1}
  events:
    loss: {rate: p*w, set: {w: w/2}}
measure: {kind: stationary, duration: 3e5}
methods: [jump, exact, fokker_planck, lna]
