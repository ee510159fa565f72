# Bursts come at 0.5 per lifetime, with geometric sizes (0, 1, ...) of mean 40. The count is negative binomial
# with r = 0.5 and p = 1/41, so the share of empty cells is 41^-0.5, and that with five is C(4.5, 5) p^0.5 (1 - p)^5.
# right: mean = 20 by jump, exact
# right: empty = 0.1561738 by exact
# right or withheld: empty = 0.1561738 by jump
# right: five = 0.03396951 by jump, exact within 0.5%
# reason for jump: has no value
model:
  variables:
    m: {integer: true}
  events:
    burst: {rate: 0.5, draw: {b: geometric(1/41)}, set: {m: m + b - 1}}
    decay: {rate: m, set: {m: m - 1}}
measure: {kind: stationary}
derived: {empty: "at(density, 0)", five: "at(density, 5)"}
