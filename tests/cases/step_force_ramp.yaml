# Integrating the survival exp(−c (exp(t/τ) − 1)), with c = k0 τ, gives τ exp(c) E₁(c).
# right: mean_time = 0.109358 by jump
model:
  parameters: {k0: 0.001, tau: 0.01}
  variables:
    n: {start: 0, integer: true}
  events:
    rupture: {rate: k0*exp(t/tau), set: {n: n + 1}}
measure: {kind: first_passage, above: 1}
