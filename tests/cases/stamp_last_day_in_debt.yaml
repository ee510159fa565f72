# A balance starts at -1 and has the drift 1 and unit variance per time. The time of its last visit to 0 is the first
# passage, of mean 1, plus a chi-squared variate with one degree of freedom. Visits after t = 40 are negligible.
# right: mean of last at 40 = 2 by jump
model:
  variables:
    x: {start: -1, drift: 1, diffusion: 0.5}
    last: {start: 0}
  events:
    solvent: {when: x >= 0, set: {last: t}}
measure: {kind: moments, times: [40], variable: [last]}
methods: [jump]
realisations: 20000
