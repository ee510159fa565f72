# Each of three steps competes with a trap of the same rate, so 1/8 of the runs pass and the mean time is
# infinite.
# right or withheld: mean_time = inf by exact
# right: survival at 50 = 0.875 by exact
# reason for exact: some runs are trapped and never pass
model:
  variables:
    a: {start: 0, integer: true}
    b: {start: 0, integer: true}
  events:
    go: {rate: 1 - b, set: {a: a + 1}}
    trap: {rate: 1 - b, set: {b: 1}}
measure: {kind: first_passage, variable: a, above: 3, times: [1, 50]}
methods: [exact]
