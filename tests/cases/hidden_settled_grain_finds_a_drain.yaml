# A grain has settled on a floor, and diffuses along it between drains at -1 and 1. Its height is independent of
# that motion, so the mean time is L^2/(2D) = 0.5.
# right: mean_time = 0.5 by jump
model:
  variables:
    x: {diffusion: 1}
    height: {drift: -1, diffusion: 1e-6, reflect: {below: 0}}
measure: {kind: first_passage, variable: x, below: -1, above: 1}
methods: [jump]
realisations: 100000
