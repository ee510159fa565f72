# Two proteins slide on a strand, each with D = 0.25, and start 1 apart. They bind at a gap of 0.001, and are lost at 2.
# They cannot pass each other without binding. So the gap is a Brownian motion with D = 0.5 between those two levels.
# The mean time is 0.999 × 1/(2 × 0.5). They are lost with the chance 0.999/1.999.
# right: mean_time = 0.999 by jump, sde
# right: exit_above = 0.49975 by jump, sde
model:
  variables:
    x: {start: 1, diffusion: 0.25}
    y: {start: 0, diffusion: 0.25}
  observables: {gap: abs(x - y)}
measure: {kind: first_passage, variable: gap, below: 0.001, above: 2}
methods: [jump, sde]
realisations: 100000
