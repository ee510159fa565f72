# A contaminant diffuses against a purge flow in a tube, at a Peclet number of 40. It reaches the clean end with
# the chance P = (exp(40 x0) - 1)/(exp(40) - 1), and leaves by either end after the mean time (x0 - P)/v.
# right: exit_above = 2.277039e-16 by exact, fokker_planck within 1%
# right: mean_time = 0.1 by exact, fokker_planck
model:
  parameters: {v: 1, D: 0.025}
  variables:
    x: {start: 0.1, drift: -v, diffusion: D}
measure: {kind: first_passage, below: 0, above: 1}
methods: [exact, fokker_planck]
