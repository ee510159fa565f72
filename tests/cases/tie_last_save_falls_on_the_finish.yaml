# A stretch of 20 that restarts at the rate r takes (exp(20r) − 1)/r. There are five, and the passage ends before the
# fifth save begins, so four pauses of 3 count.
# right: mean_time = 114.0269 by jump
model:
  variables:
    progress: {drift: 1}
    on_disc: {}
  events:
    save: {when: progress - on_disc >= 20, set: {on_disc: progress}, pause: 3}
    failure: {rate: 0.002, set: {progress: on_disc}}
measure: {kind: first_passage, variable: progress, above: 100}
methods: [jump]
