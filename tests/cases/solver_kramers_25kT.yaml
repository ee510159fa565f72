# Escape over a barrier of 25 kT, from the double integral for the mean time of a diffusion.
# right: mean_time = 1.624788e11 by exact
model:
  parameters: {D: 0.01}
  variables:
    x: {start: -1, drift: x - x^3, diffusion: D}
measure: {kind: first_passage, above: 0}
methods: [exact]
