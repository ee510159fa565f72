# Two reservoirs with uniform starts get the same net inflow, a unit Brownian motion W in the diffusion limit, and cannot
# fall below 0. Each is W + max(start, −min W), so their mean gap is ∫₀¹ 2u(1 − u) erf(u/√(2t)) du.
# right: mean of gap at 1 = 0.124778 by sde
model:
  copies: 2
  variables:
    x: {start: "uniform(0, 1)", reflect: {below: 0}}
  events:
    weather: {rate: 100, shared_draw: {z: "normal(0, 0.1)"}, set: {x: x + z}}
  observables: {gap: max(x) - min(x)}
measure: {kind: moments, times: [1], variable: [gap]}
methods: [sde]
realisations: 20000
