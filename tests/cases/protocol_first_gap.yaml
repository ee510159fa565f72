# Given the age of the last reset, the copies are independent Gaussians. So the mean gap is
# ⟨√age⟩ = Γ(3/2) times that of ten unit normals, which is 10 ∫ Φ⁹ (1 − Φ) dz.
# right: mean = 0.4762545 by jump
model:
  copies: 10
  variables:
    x: {diffusion: 0.5}
  events:
    reset: {rate: 1, set: {x: 0}}
  observables: {gap: "largest(x, 1) - largest(x, 2)"}
measure: {kind: stationary, variable: gap, duration: 400}
