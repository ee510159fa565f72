# Each cycle of chemotherapy leaves a tenth of the tumour, so the sixth brings it to 10⁻⁶, and the
# threshold is inclusive. Six gamma intervals add to the mean 6 × 21 and the variance 6 × 49 ×
# (3/7)² = 54.
# right: mean_time = 126 by jump
# right: sd_time = 7.34847 by jump
model:
  parameters: {surviving: 0.1}
  variables:
    burden: {start: 1}
  events:
    cycle: {wait: "gamma(49, 3/7)", set: {burden: surviving*burden}}
measure: {kind: first_passage, below: 1e-6}
methods: [jump]
realisations: 4000
