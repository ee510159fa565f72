# It locks for 2.5 ≤ x ≤ 3.5, and may hop over that range. A hop comes before a reset with the chance p = 1/1.2. So one sweep locks
# with the chance q = p exp(−2.5(1 − p))(1 − 1/e), and the mean time is (1 − q)/(0.2 q).
# right: mean_time = 9.398172 by jump
# right or withheld: mean_time = 9.398172 by exact
# reason for exact: in several intervals
model:
  variables:
    x: {start: 0}
  events:
    hop: {rate: 1, draw: {z: exponential(1)}, set: {x: x + z}}
    reset: {rate: 0.2, set: {x: 0}}
  observables: {transmission: 1/(1 + 4*(x - 3)^2)}
measure: {kind: first_passage, variable: transmission, above: 0.5}
