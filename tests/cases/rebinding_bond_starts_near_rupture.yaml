# A bond in the well x²/2, with D = 1, is stretched to 3.95 and breaks at 4. Most bonds break at once.
# About one in six falls back into the well, and then lasts for some 2000 relaxation times.
# The mean time is the integral of √(2π) exp(y²/2) Φ(y) from 3.95 to 4, where Φ is the normal distribution function.
# right or withheld: mean_time = 338.740 by weighted_ensemble
# reason for weighted_ensemble: keep a memory of their start
model:
  variables:
    x: {start: 3.95, drift: -x, diffusion: 1}
measure: {kind: first_passage, above: 4}
methods: [weighted_ensemble]
realisations: 64
