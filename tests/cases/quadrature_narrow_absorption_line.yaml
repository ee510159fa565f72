# Photons from a flat band heat a foil through one narrow Lorentzian line L(E). The heat is compound Poisson, with
# the mean rt E[L] and the variance rt E[L^2]. Both integrals are arctangents.
# right: mean at 10 = 31.41147 by exact, lna, deterministic
# right: sd at 10 = 3.963327 by exact, lna
model:
  parameters: {E0: 660, width: 0.1}
  variables:
    heat: {start: 0}
  events:
    photon:
      rate: 1e4
      draw: {E: "uniform(0, 1000)"}
      set: {heat: heat + 1/(1 + ((E - E0)/width)^2)}
measure: {kind: moments, times: [10]}
methods: [exact, lna, deterministic]
