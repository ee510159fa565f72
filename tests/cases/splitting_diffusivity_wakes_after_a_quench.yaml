# The diffusivity is y², with ⟨y²⟩ = 1 − exp(−2t). So x has the variance 2∫⟨y²⟩dt = 2t − 1 + exp(−2t).
# right: sd at 0.05 = 0.069552 by jump, exact
# right: sd at 0.5 = 0.606531 by jump, exact
# right: sd at 5 = 3.000008 by jump, exact
model:
  variables:
    y: {drift: -y, diffusion: 1}
    x: {diffusion: y^2}
measure: {kind: moments, variable: x, times: [0.05, 0.5, 5]}
precision: 0.5%
