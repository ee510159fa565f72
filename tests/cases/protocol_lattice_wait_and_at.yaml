# The variance at the age a is the mean over k of 2(1 − exp(−λa))/λ, with λ = 4(1 − cos k). The interface is reset
# at 2 and 4. At t = 2.5 one shared normal number is added to all sites, which adds 1 to the variance.
# right: sd at 1.5 = 0.977817 by jump
# right: sd at 3 = 1.330979 by jump
# right: sd at 4.1 = 0.408452 by jump
model:
  lattice: [16]
  variables:
    h: {diffusion: 1, hopping: 1}
  events:
    reset: {wait: 2, hits: lattice, set: {h: 0}}
    kick: {at: 2.5, hits: lattice, shared_draw: {z: "normal(0, 1)"}, set: {h: h + z}}
measure: {kind: moments, times: [1.5, 3, 4.1]}
realisations: 4000
