# Time is in units of 1e9. Each copy works for 1 and rests for 0.5, so it rests from 1 to 1.5, from 2.5 to 3 and from
# 4 to 4.5. By 5.2 it has worked for 3.7. The dose at 1.2 passes it by, and that at 2 counts. Its own Poisson clock
# stops in a pause. The shared period of 1.4 falls at 1.4, 2.8 and 4.2, which all lie in pauses.
# right: mean of x at 5.2e9 = 3.7 by jump
# right: mean of d at 5.2e9 = 1 by jump
# right: mean of n at 5.2e9 = 3.7 by jump
# right: mean of k at 5.2e9 = 3 by jump
# right: mean of s at 5.2e9 = 0 by jump
model:
  copies: 3
  variables: {x: {drift: 1e-9}, d: {}, n: {}, k: {}, s: {}}
  events:
    rest: {wait: 1e9, hits: each, pause: 0.5e9, set: {k: k + 1}}
    dose: {at: [1.2e9, 2e9], set: {d: d + 1}}
    count: {rate: 1e-9, hits: each, set: {n: n + 1}}
    shared: {wait: 1.4e9, set: {s: s + 1}}
measure: {kind: moments, times: [5.2e9]}
realisations: 4000
