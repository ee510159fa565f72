# In each time slot a buffer gains a packet with the chance 1/3, and otherwise sends one if it has any. The mean time from
# k to k + 1 is T(k) = 3 + 2 T(k - 1) = 3(2^(k + 1) - 1), and the sum up to k = 15 is 3(2^17 - 18).
# right: mean_time = 393162 by weighted_ensemble
model:
  variables:
    n: {integer: true, reflect: {below: 0}}
  events:
    slot: {wait: 1, draw: {z: "choice(-1, -1, 1)"}, set: {n: n + z}}
measure: {kind: first_passage, above: 16}
methods: [weighted_ensemble]
realisations: 64
