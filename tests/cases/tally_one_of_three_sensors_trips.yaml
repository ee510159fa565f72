# Three sensors wander with D = 1, and an alarm latches once the number of them at or above 2 reaches one.
# By the reflection principle it has latched with the chance 1 - erf(2/sqrt(4 D t))^3.
# right: mean of alarm at 1 = 0.401561 by jump
model:
  copies: 3
  variables:
    x: {diffusion: 1}
    alarm: {integer: true}
  events:
    trip: {when: sum(step(x - 2)) >= 1, set: {alarm: 1}}
measure: {kind: moments, times: [1], variable: [alarm]}
methods: [jump]
realisations: 40000
