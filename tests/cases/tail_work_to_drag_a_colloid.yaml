# A trap drags a colloid from equilibrium at the speed v, in thermal units. The work is Gaussian,
# with the mean v²(t − 1 + exp(−t)) and twice that variance. So exp(−W) has the mean 1, as
# Jarzynski's equality says, and the variance exp(2⟨W⟩) − 1.
# right: mean of W at 5 = 16.027 by jump
# right: sd of W at 5 = 5.66162 by jump
# right or withheld: mean of weight at 5 = 1 by jump
# right or withheld: sd of weight at 5 = 9.12886e+06 by jump
# reason for jump: heavy_tail
model:
  parameters: {v: 2}
  variables:
    x: {start: "normal(0, 1)", drift: v*t - x, diffusion: 1}
    W: {start: 0, drift: v*(v*t - x)}
  observables: {weight: exp(-W)}
measure: {kind: moments, variable: [W, weight], times: [5]}
methods: [jump]
budget: 0.1
