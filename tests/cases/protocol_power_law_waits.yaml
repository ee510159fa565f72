# The variance is 2D times the mean age of the last reset, ⟨τ²⟩/2⟨τ⟩, with ⟨τ⟩ = 5/4 and ⟨τ²⟩ = 5/3.
# right: variance of x = 0.666667 by jump
model:
  copies: 20
  variables:
    x: {diffusion: 0.5}
  events:
    reset: {wait: "pareto(1, 5)", set: {x: 0}}
  observables: {front: max(x)}
measure: {kind: stationary, burn_in: 100, duration: 400}
