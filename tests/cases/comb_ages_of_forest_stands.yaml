# Each stand of a forest ages, and burns at the rate 1. At t = 4 the ages below 4 have the density exp(-a),
# so a bin from a to b holds the density (exp(-a) - exp(-b))/(b - a).
# right: density at 0.045 = 0.956033 by jump
# right: density at 0.075 = 0.927778 by jump
# right: density at 0.105 = 0.900358 by jump
# right: density at 0.135 = 0.873749 by jump
model:
  lattice: [32, 32]
  variables:
    age: {drift: 1}
  events:
    fire: {rate: 1, hits: each, set: {age: 0}}
measure: {kind: distribution, times: [4], bins: {from: 0, to: 3, count: 100}}
methods: [jump]
realisations: 400
