# Twenty bearings wear while a shaft spins up from rest, and the first to reach 1 ends the test. In
# the sliding distance s = at²/2 each depth is a Brownian motion with drift, whose survival S(s) is
# inverse Gaussian. The moments are integrals of S(at²/2)²⁰ over t.
# right: mean_time = 0.0648682 by jump
# right: sd_time = 0.00658615 by jump
model:
  parameters: {a: 400, k: 0.5, D: 0.05}
  copies: 20
  variables:
    h: {start: 0, drift: k*a*t, diffusion: D*a*t}
  observables: {worst: max(h)}
measure: {kind: first_passage, variable: worst, above: 1}
methods: [jump]
realisations: 2000
