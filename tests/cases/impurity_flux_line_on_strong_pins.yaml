# One site in a hundred is a pin, 60 times as stiff as the rest. By t = 6 the line is in equilibrium, with the covariance
# (K − ∇²)⁻¹. The force k x has the variance ⟨k² (K − ∇²)⁻¹ⱼⱼ⟩, averaged here over 3000 arrangements of pins by matrix inversion.
# right: sd at 6 = 1.01451 by jump, sde
model:
  lattice: 256
  variables:
    pin: {start: "binomial(1, 0.01)"}
    x: {drift: -(1 + 59*pin)*x, diffusion: 1, hopping: 1}
  observables: {force: (1 + 59*pin)*x}
measure: {kind: moments, variable: force, times: [6]}
realisations: 4000
