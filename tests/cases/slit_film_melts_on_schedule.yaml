# A tracer is frozen in the middle of a film of unit thickness, which melts at t = 10. It then diffuses between the
# two faces with D = 1, so by t = 100 it is uniform, with sd = 1/sqrt(12).
# right: sd of x at 100 = 0.288675 by jump
model:
  variables:
    x: {start: 0.5, diffusion: molten, reflect: {below: 0, above: 1}}
    molten: {start: 0}
  events:
    melt: {at: 10, set: {molten: 1}}
measure: {kind: moments, times: [100], variable: [x]}
methods: [jump]
realisations: 4000
