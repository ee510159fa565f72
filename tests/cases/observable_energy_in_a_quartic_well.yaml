# The stationary law has ⟨x·drift⟩ = −D, so ⟨x⁴⟩ = 1.
# right: mean of energy = 0.25 by exact
model:
  variables:
    x: {drift: -x^3, diffusion: 1}
  observables: {energy: x^4/4}
measure: {kind: stationary, variable: energy, duration: 200}
methods: [exact]
