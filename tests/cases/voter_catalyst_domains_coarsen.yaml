# H(d) = ⟨p(0)(1 − p(d))⟩ starts at 1/4 and obeys H′ = 2·0.5 ∇²H − 4 H at d = 0, with no loss elsewhere. The values are H(0),
# from the matrix exponential on the ring.
# right: mean at 1 = 0.061472 by jump
# right: mean at 10 = 0.021906 by jump
model:
  lattice: 64
  variables:
    p: {start: 0.5, diffusion: 2*p*(1 - p), hopping: 0.5}
  observables: {mixed: p*(1 - p)}
measure: {kind: moments, variable: mixed, times: [1, 10]}
