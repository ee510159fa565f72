# Two independent diffusions start equally near their levels. By symmetry each is first in half of
# the runs, whatever the step. A slow third variable makes that step long.
# right: exit_above = 0.5 by jump
model:
  variables:
    x: {start: 0.99, diffusion: 1, reflect: {below: -20}}
    y: {start: 0.99, diffusion: 1, reflect: {below: -20}, absorb: {above: 1}}
measure: {kind: first_passage, variable: x, above: 1}
methods: [jump]
realisations: 40000
