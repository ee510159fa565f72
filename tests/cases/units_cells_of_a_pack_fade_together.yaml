# Each current spike hits three of six cells and takes the share ε of their capacity, in coulombs.
# A cell is hit with the chance q = ½, and a pair with the chance u = 1/5. The covariance of two
# cells is Q0² exp(−2rqεt)(exp(ruε²t) − 1).
# right: pair_covariance at 50 = 2e-07 by jump, exact
model:
  parameters: {Q0: 1e4, eps: 1e-8, r: 2}
  copies: 6
  variables:
    Q: {start: Q0}
  events:
    spike: {rate: r, hits: 3, set: {Q: (1 - eps)*Q}}
measure: {kind: pair_covariance, of: Q, times: [50]}
methods: [jump, exact]
realisations: 4000
