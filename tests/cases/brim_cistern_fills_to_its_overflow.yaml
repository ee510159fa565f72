# A leaky cistern fills as x = 5 (1 - exp(-t)) until it meets its overflow at 1. It gets there at a finite speed,
# at the time ln(5/4).
# right: mean_time = 0.2231436 by deterministic
model:
  variables:
    x: {start: 0, drift: 5 - x, diffusion: 0.01, reflect: {above: 1}}
measure: {kind: first_passage, above: 1}
methods: [deterministic]
