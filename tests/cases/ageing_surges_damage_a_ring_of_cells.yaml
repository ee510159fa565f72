# An ageing supply sends surges through a ring of cells at the rate 2t. Their number by the time t is Poisson, of mean t².
# Each surge adds its own damage of mean 1 to every cell. Damage spreads slowly, which keeps its total.
# So the mean damage is t².
# right: mean at 1 = 1 by jump
# right: mean at 40 = 1600 by jump
model:
  lattice: [8]
  variables: {damage: {hopping: 0.01}}
  events:
    surge: {rate: 2*t, hits: lattice, draw: {z: exponential(1)}, set: {damage: damage + z}}
measure: {kind: moments, times: [1, 40]}
methods: [jump]
realisations: 5000
