# The sum x + y has drift 1 and D = 0.5, so it first reaches 1 after T with mean 1 and variance 1. The part
# u = x − 0.2(x + y) is independent of the sum, and has drift 0.8 and D = 0.08. So x is then 0.2 + u(T), with
# mean 1 and variance 0.64 + 0.16. The clock c holds T.
# right: mean of a at 25 = 1 by jump
# right: sd of a at 25 = 0.894427 by jump
# right: mean of c at 25 = 1 by jump
# right: sd of c at 25 = 1 by jump
model:
  variables:
    x: {drift: 1, diffusion: 0.1}
    y: {diffusion: 0.4}
    a: {}
    c: {}
  events:
    cross: {when: x + y >= 1, set: {a: x, c: t, x: -1000}}
measure: {kind: moments, times: [25], variable: [a, c]}
realisations: 20000
