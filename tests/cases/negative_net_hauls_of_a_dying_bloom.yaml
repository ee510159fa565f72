# A plankton patch is a critical Feller diffusion, which often dies out and keeps the mean 1. A daily net haul
# counts a Poisson number with the mean 5x, so the mean total after ten hauls is 50.
# right: mean of counted at 10 = 50 by jump
model:
  variables:
    x: {start: 1, diffusion: 0.3*x}
    counted: {integer: true}
  events:
    haul: {wait: 1, draw: {z: "poisson(5*x)"}, set: {counted: counted + z}}
measure: {kind: moments, times: [10], variable: [counted]}
methods: [jump]
realisations: 20000
