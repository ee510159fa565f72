# 200 particles start at 0 with D = 1. None has reached 1 with the chance erf(1/sqrt(4t))^200.
# right: survival at 0.05 = 0.730992 by jump
model:
  copies: 200
  variables: {x: {diffusion: 1}}
  observables: {lead: max(x)}
measure: {kind: first_passage, variable: lead, above: 1, times: [0.05]}
realisations: 4000
