# A fair walk needs 10² steps to leave ±10 sites, and takes two in unit time.
# right: mean_time = 50 by jump
model:
  parameters: {h: 0.1, up: 1, down: 1}
  variables:
    x: {start: 0}
  events:
    right: {rate: up, set: {x: x + h}}
    left: {rate: down, set: {x: x - h}}
measure: {kind: first_passage, below: -1, above: 1}
methods: [jump]
