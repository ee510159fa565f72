# One laser shot drops a Poisson number of atoms, of mean A, on each site of a ring, and the film
# then smooths. The mean stays A. The variance is A times the average of exp(−2λ(t − t0) + 2λ²w²)
# over the modes λ = 2ν(1 − cos k).
# right: mean at 4 = 20 by jump
# right: sd at 4 = 3.51249 by jump
model:
  parameters: {A: 20, t0: 3.3, w: 0.002, nu: 0.2}
  lattice: [16]
  variables:
    h: {start: 0, hopping: nu}
  events:
    deposit: {rate: A*exp(-(t - t0)^2/(2*w^2))/(w*sqrt(2*pi)), set: {h: h + 1}}
measure: {kind: moments, times: [2, 4]}
methods: [jump]
realisations: 200
