# A ring of independent unit normal heights is smoothed by hopping alone. Each mode decays at the rate 2 - 2 cos k,
# so the variance is exp(-4t) I0(4t).
# right: sd at 0.25 = 0.682466 by jump
# right: sd at 40 = 0.177662 by jump
model:
  lattice: [256]
  variables:
    h: {start: "normal(0, 1)", hopping: 1}
measure: {kind: moments, times: [0.25, 40]}
methods: [jump]
realisations: 3000
