# Each dose adds dose/k to the integral of C, once in each period T.
# right or flagged: mean = 0.416667 by jump
# reason for jump: not_stationary
model:
  parameters: {dose: 10, k: 1, T: 24}
  variables:
    C: {start: 0, drift: -k*C}
  events:
    intake: {wait: T, set: {C: C + dose}}
measure: {kind: stationary, duration: 100}
