# The temperature of a gas parcel is an Ornstein–Uhlenbeck process of unit variance, and it ignites
# at the rate r exp(bT). The moments of the delay solve Mn″ − T Mn′ − r exp(bT) Mn = −n M(n−1), by
# finite differences on two meshes.
# right: mean_time = 4.84314 by jump
# right: sd_time = 4.92362 by jump
model:
  parameters: {r: 1e-4, b: 8}
  variables:
    T: {start: 0, drift: -T, diffusion: 1}
    lit: {start: 0, integer: true}
  events:
    ignite: {rate: r*exp(b*T), set: {lit: 1}}
measure: {kind: first_passage, variable: lit, above: 1}
methods: [jump]
realisations: 20000
