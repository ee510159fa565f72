# The stationary mean is min(a, 2 - a/2), whose maximum is 4/3 at a = 4/3.
# right: optimum = 1.333333 by jump, exact
# right: optimum_value = 1.333333 by jump, exact
model:
  variables: {x: {drift: "min(a, 2 - a/2) - x", diffusion: 0.001}}
along: {a: {from: 0.2, to: 3, points: 9}}
optimum: {maximum: mean}
measure: {kind: stationary, duration: 100}
methods: [jump, exact]
