# A common reset keeps the modes apart. Each has the variance 2D/(r + 4ν(1 − cos k)), and a site has
# their mean.
# right: variance = 2.222225 by jump within 0.6%
model:
  parameters: {nu: 1, D: 1, r: 0.1}
  lattice: [64]
  variables:
    h: {start: 0, diffusion: D, hopping: nu}
  events:
    reset: {rate: r, hits: lattice, set: {h: 0}}
measure: {kind: stationary, duration: 200}
methods: [jump]
realisations: 128
