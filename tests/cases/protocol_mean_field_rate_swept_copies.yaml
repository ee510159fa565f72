# Each copy gains one at the rate mean(n), so the total is a Yule process that starts from N. It takes the mean
# time H(2N − 1) − H(N − 1) to double, which is 1, 5/6 and 0.745635 for N = 1, 2 and 5.
# right: mean_time at 1 = 1 by jump
# right: mean_time at 2 = 0.833333 by jump
# right: mean_time at 5 = 0.745635 by jump
# right: mean_time at 10 = 0.718771 by jump
model:
  parameters: {N: 2}
  copies: N
  variables:
    n: {start: 1, integer: true}
  events:
    birth: {rate: mean(n), hits: each, set: {n: n + 1}}
  observables: {m: mean(n)}
along: {N: [1, 2, 5, 10]}
measure: {kind: first_passage, variable: m, above: 2}
realisations: 20000
