# From the start, the pair moves on at the rate 1 or falls into a trap at the rate 1e-9. The trap never passes,
# so the mean time is infinite.
# right or withheld: mean_time = inf by exact
# reason for exact: some runs are trapped and never pass
model:
  variables:
    a: {start: 0, integer: true}
    b: {start: 0, integer: true}
  events:
    go: {rate: 1 - b, set: {a: a + 1}}
    trap: {rate: 1e-9*(1 - b), set: {b: 1}}
measure: {kind: first_passage, variable: a, above: 3}
methods: [exact]
