# 300 ions start at 0 with D = 1, and the first to reach 1 fires a detector. A tremor shifts them all together.
# The tremor has a millionth of the variance of one ion, and changes the time by under 0.01%.
# Without it, no ion has arrived with the chance erf(1/√(4t))^300. The mean time is the integral of that.
# right: mean_time = 0.0543847 by jump, sde
model:
  copies: 300
  variables: {x: {diffusion: 1}}
  events:
    tremor: {rate: 2, shared_draw: {z: "normal(0, 0.001)"}, set: {x: x + z}}
  observables: {lead: max(x)}
measure: {kind: first_passage, variable: lead, above: 1}
methods: [jump, sde]
realisations: 4000
