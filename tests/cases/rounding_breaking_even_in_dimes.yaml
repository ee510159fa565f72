# A trader gains or loses 0.1 at the total rate 1. The balance is zero with the chance p = exp(−t)
# I₀(t), and step(0) is 1, so the chance of having at least broken even is (1 + p)/2.
# right: mean of even at 20 = 0.5448902 by jump
# right: mean of even at 20 = 0.5448902 by exact
model:
  variables:
    balance: {start: 0}
  events:
    gain: {rate: 0.5, set: {balance: balance + 0.1}}
    lose: {rate: 0.5, set: {balance: balance - 0.1}}
  observables: {even: step(balance)}
measure: {kind: moments, variable: even, times: [20]}
realisations: 40000
