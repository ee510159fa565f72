# The toggle's master equation is solved with two thresholds on the observable a - b.
# right: mean_time = 6.0465051 by exact
# right: sd_time = 7.0884561 by exact
# right: exit_above = 0.92580028 by exact
# right: mean_time_above = 5.5399854 by exact
# right: mean_time_below = 12.366422 by exact
# right: mean_at_exit of b = 1.4063497 by exact
model:
  variables:
    a: {start: 18, integer: true}
    b: {start: 0, integer: true}
  events:
    ma: {rate: 20/(1 + (b/5)^2), set: {a: a + 1}}
    mb: {rate: 19/(1 + (a/5)^2), set: {b: b + 1}}
    da: {rate: a, set: {a: a - 1}}
    db: {rate: b, set: {b: b - 1}}
  observables: {d: a - b}
measure: {kind: first_passage, variable: d, below: -10, above: 25, record: [b]}
methods: [exact]
