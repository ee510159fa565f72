# A trial is stopped when the score W/√(t + t0) of a Brownian motion leaves ±c, with c = ½. The
# martingale W² − t gives the mean time c²t0/(1 − c²), and W⁴ − 6W²t + 3t² gives the second
# moment.
# right: mean_time = 0.00333333 by jump
# right: sd_time = 0.00377124 by jump within 2%
# right: exit_above = 0.5 by jump
model:
  parameters: {t0: 0.01}
  variables:
    W: {start: 0, diffusion: 0.5}
  observables: {z: W/sqrt(t + t0)}
measure: {kind: first_passage, variable: z, below: -0.5, above: 0.5}
methods: [jump]
