# A shelf is restocked to S every T = 7 days and sells at the Poisson rate r. Over whole weeks the
# time since the restock is uniform, so the mean stock is S − rT/2, and its variance is rT/2 +
# (rT)²/12.
# right: mean = 42.5 by jump
# right: variance = 119.5833 by jump
model:
  parameters: {S: 60, T: 7, r: 5}
  variables:
    stock: {start: S, integer: true}
  events:
    sale: {rate: r, set: {stock: stock - 1}}
    restock: {wait: T, set: {stock: S}}
measure: {kind: stationary, duration: 364}
