# It starts just past the top of the barrier of U = 12(x² − 1)². A few runs fall back, and these make up the mean time,
# ∫ from 0.25 to 1 of exp(U(y)) ∫ from −∞ to y of exp(−U(z)) dz dy, taken by quadrature.
# right or withheld: mean_time = 735.142 by weighted_ensemble
# reason for weighted_ensemble: not_stationary
model:
  variables:
    x: {start: 0.25, drift: -48*x*(x^2 - 1), diffusion: 1}
measure: {kind: first_passage, above: 1}
methods: [weighted_ensemble]
