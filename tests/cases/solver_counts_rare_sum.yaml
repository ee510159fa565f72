# Both species decay at one rate, so their sum is an immigration-death process of mean 2. Its passage time is
# the usual double sum, in ns.
# right: mean_time at 10 = 3.4105625e-06 by exact
# right: mean_time at 25 = 1.4910499e+08 by exact
# right: mean_time at 40 = 1.4450095e+26 by exact
# right: sd_time at 40 = 1.4450095e+26 by exact
model:
  parameters: {N: 10}
  variables:
    a: {start: 0, integer: true}
    b: {start: 0, integer: true}
  events:
    make: {rate: 2e9, set: {a: a + 1}}
    turn: {rate: 3e9*a, set: {a: a - 1, b: b + 1}}
    da: {rate: 1e9*a, set: {a: a - 1}}
    db: {rate: 1e9*b, set: {b: b - 1}}
  observables: {total: a + b}
along: {N: [10, 25, 40]}
measure: {kind: first_passage, variable: total, above: N}
methods: [exact]
