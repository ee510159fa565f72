# No run sees a birth. The mean obeys dm/dt = a - (1 + sin 3t) m.
# right or withheld: mean at 3 = 7.11776e-10 by jump
# reason for jump: heavy_tail
model:
  parameters: {a: 1.0e-9}
  variables: {n: {integer: true}}
  events:
    birth: {rate: a, set: {n: n + 1}}
    death: {rate: n*(1 + sin(3*t)), set: {n: n - 1}}
measure: {kind: moments, times: [3]}
methods: [jump]
