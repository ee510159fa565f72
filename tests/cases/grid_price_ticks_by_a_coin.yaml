# A price moves a quarter up or down at each trade, until it is 4 ticks down or 6 up. By the gambler's ruin that
# takes 4*6 trades on average, and ends at the top with the chance 4/10.
# right: mean_time = 12 by exact
# right: exit_above = 0.4 by exact
model:
  variables:
    price: {start: 0}
  events:
    trade: {rate: 2, draw: {tick: "choice(-0.25, 0.25)"}, set: {price: price + tick}}
measure: {kind: first_passage, below: -1, above: 1.5}
methods: [exact]
