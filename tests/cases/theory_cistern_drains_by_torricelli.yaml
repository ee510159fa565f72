# A cistern drains as k√h, so it empties in T = 2√h0/k, and storms refill it at the rate r. It runs
# dry at the end of the first gap of length T between storms. That time has the mean (exp(rT) − 1)/r
# and the variance (exp(2rT) − 1 − 2rT exp(rT))/r².
# right: mean_time = 4.941291 by jump
# right: sd_time = 3.464739 by jump
# right or withheld: mean_time = 4.941291 by exact
# right or withheld: sd_time = 3.464739 by exact
# reason for exact: the precision of its solver
model:
  parameters: {k: 1, h0: 1, r: 0.8}
  variables:
    h: {start: h0, drift: -k*sqrt(h)}
  events:
    storm: {rate: r, set: {h: h0}}
measure: {kind: first_passage, below: 0}
realisations: 4000
