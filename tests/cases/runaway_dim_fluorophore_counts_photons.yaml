# A molecule is excited ten times a second, and emits a photon after a nanosecond. A cycle takes 0.1 + 10⁻⁹ s, so the count
# after 100 s is Poisson with the mean 1000, to one part in 10⁸.
# right: mean of photons at 100 = 1000 by jump
model:
  variables:
    excited: {integer: true}
    photons: {integer: true}
  events:
    absorb: {rate: 10*(1 - excited), set: {excited: 1}}
    emit: {rate: 1e9*excited, set: {excited: 0, photons: photons + 1}}
measure: {kind: moments, times: [100], variable: [photons]}
methods: [jump]
realisations: 500
