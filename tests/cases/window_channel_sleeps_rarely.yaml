# A calcium channel flickers between open and shut, and on its own very rarely falls asleep for
# long. The two switches are independent, so the current is 1 with the chance P = α/(α + β) ×
# wake/(wake + sleep), and its variance is P(1 − P).
# right or flagged: mean = 0.428571 by jump
# right or flagged: variance = 0.244898 by jump
# reason for jump: not_stationary
model:
  parameters: {alpha: 3, beta: 2, sleep: 1e-5, wake: 2.5e-5}
  variables:
    open: {start: 0, integer: true}
    awake: {start: 1, integer: true}
  events:
    opens: {rate: alpha*(1 - open), set: {open: 1}}
    shuts: {rate: beta*open, set: {open: 0}}
    sleeps: {rate: sleep*awake, set: {awake: 0}}
    wakes: {rate: wake*(1 - awake), set: {awake: 1}}
  observables: {current: open*awake}
measure: {kind: stationary, variable: current, duration: 200, burn_in: 20}
methods: [jump]
realisations: 40
