# Each dose adds dose/k to the integral of C, once in each period T.
# right: mean = 0.416667 by jump
model:
  parameters: {dose: 10, k: 1, T: 24}
  variables:
    C: {start: 0, drift: -k*C}
  events:
    intake: {wait: T, set: {C: C + dose}}
measure: {kind: stationary, duration: 100}
