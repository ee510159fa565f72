# A searcher with D = 1 restarts after gamma(2, 1) waits R, and its target lies at L = 8. Renewal gives the mean time
# ⟨min(T, R)⟩/P(T < R) = (2 exp(L) − 2 − L/2)/(1 + L/2).
# right: mean_time = 1191.1832 by weighted_ensemble
model:
  variables:
    x: {diffusion: 1}
  events:
    restart: {wait: "gamma(2, 1)", set: {x: 0}}
measure: {kind: first_passage, above: 8}
methods: [weighted_ensemble]
realisations: 64
