# The survival is exp(−at²/2), whose integral is √(π/2a).
# right: mean_time = 0.0125331 by jump
model:
  parameters: {a: 1e4}
  variables:
    n: {start: 0, integer: true}
  events:
    fail: {rate: a*t, set: {n: n + 1}}
measure: {kind: first_passage, above: 1}
