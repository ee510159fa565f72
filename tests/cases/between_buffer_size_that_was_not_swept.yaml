# An M/M/1 queue of load 0.8 starts empty. The step from n to n + 1 takes the sum of 1.25^j over j = 1..n + 1,
# so K is reached after 25 (1.25^K - 1) - 5 K. The study asks for K = 15, between two swept sizes.
# right: mean_time at 20 = 2043.404 by jump, exact
# right or withheld: fifteen = 610.5427 by jump, exact within 0.5%
# reason for jump: unresolved
# reason for exact: unresolved
model:
  variables:
    n: {integer: true}
  events:
    arrive: {rate: 0.8, set: {n: n + 1}}
    serve: {rate: "min(n, 1)", set: {n: n - 1}}
along: {K: [5, 10, 20, 40]}
measure: {kind: first_passage, above: K}
derived: {fifteen: "at(mean_time, 15)"}
methods: [jump, exact]
