# A gambler stakes 1 on a fair coin at unit rate, until the purse is empty or holds 10. From a whole purse x0 the
# game lasts x0 (10 - x0) on average.
# right: mean_time at 1 = 9 by exact
# right: mean_time at 2 = 16 by exact
# right: mean_time at 4 = 24 by exact
# right: mean_time at 8 = 16 by exact
model:
  parameters: {x0: 1}
  variables:
    purse: {start: x0}
  events:
    win: {rate: 0.5, set: {purse: purse + 1}}
    lose: {rate: 0.5, set: {purse: purse - 1}}
along: {x0: {from: 1, to: 8, points: 4, spacing: log}}
measure: {kind: first_passage, below: 0, above: 10}
methods: [exact]
