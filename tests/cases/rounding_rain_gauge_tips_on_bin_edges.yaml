# A rain gauge adds 0.1 mm with each tip, and the tips are Poisson with the mean 7. The bins are 0.1
# mm wide and start at 0, so each holds one possible reading, at its lower edge. The density in the
# bin from k/10 is ten times the Poisson chance of k.
# right: density at 0.35 = 0.5212925 by jump
# right: density at 0.55 = 1.277167 by jump
# right: density at 0.65 = 1.490028 by jump
# right: density at 0.75 = 1.490028 by jump
# right: density at 0.85 = 1.303774 by jump
# right: density at 1.05 = 0.7098327 by jump
# right: density at 0.75 = 1.490028 by exact
model:
  variables:
    rain: {start: 0}
  events:
    tip: {rate: 7, set: {rain: rain + 0.1}}
measure: {kind: distribution, times: [1], bins: {from: 0, to: 2, count: 20}}
realisations: 20000
