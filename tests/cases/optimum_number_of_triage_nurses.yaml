# An M/M/c queue with the offered load 3.5. Erlang's C formula gives the mean number present, and each nurse costs
# as much as 1.5 patients. The costs for c = 4, 5, 6 are 14.6650, 11.8816, 12.7485. Nurses come whole.
# right: optimum = 5 by jump, exact
# right: optimum_value = 11.88162 by jump, exact
model:
  parameters: {c: 5}
  variables:
    n: {integer: true}
  events:
    arrive: {rate: 3.5, set: {n: n + 1}}
    serve: {rate: "min(n, c)", set: {n: n - 1}}
along: {c: [4, 5, 6, 7, 8, 9]}
measure: {kind: stationary}
derived: {cost: mean + 1.5*c}
optimum: {minimum: cost}
methods: [jump, exact]
