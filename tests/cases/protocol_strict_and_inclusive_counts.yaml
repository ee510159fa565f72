# A Poisson count that is emptied at n > 3 is uniform on 0 to 3. One that is emptied at m >= 3 is uniform on 0 to 2.
# The variable q gains tenths and is emptied above 0.3, so it is uniform on 0, 0.1, 0.2 and 0.3.
# The variable p gains tenths and is emptied on reaching 0.8, so it is uniform on 0 to 0.7.
# right: mean of n = 1.5 by jump
# right: mean of m = 1 by jump
# right: mean of q = 0.15 by jump
# right: mean of p = 0.35 by jump
model:
  variables: {n: {integer: true}, m: {integer: true}, q: {}, p: {}}
  events:
    arrive: {rate: 1, set: {n: n + 1, m: m + 1, q: q + 0.1, p: p + 0.1}}
    a: {when: n > 3, set: {n: 0}}
    b: {when: m >= 3, set: {m: 0}}
    c: {when: q > 0.3, set: {q: 0}}
    d: {when: p >= 0.8, set: {p: 0}}
measure: {kind: stationary, burn_in: 50, duration: 1000}
