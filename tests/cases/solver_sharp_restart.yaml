# One period T lasts ∫₀ᵀ S dt on average and succeeds with the chance 1 − S(T), for S = erf(1/√4t).
# right: mean_time = 1.335886 by jump, exact
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {wait: 0.458503, set: {x: 1}}
measure: {kind: first_passage, below: 0}
