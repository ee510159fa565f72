# A neutral allele of frequency p drifts until it is lost or fixed. Kimura and Ohta's mean time is
# −4N (p ln p + (1 − p) ln(1 − p)), and the chance of fixation is p.
# right: mean_time = 196.078 by jump, exact
# right: exit_above = 0.02 by jump, exact
model:
  parameters: {N: 500, p: 0.02}
  variables:
    x: {start: p, diffusion: x*(1 - x)/(4*N)}
measure: {kind: first_passage, below: 0, above: 1}
methods: [jump, exact]
realisations: 20000
