# Each of ten reefs gains 5 fish a year and loses 0.2 per head. Storms come at 0.5, strike four reefs, and each fish
# survives with a shared chance p of law beta(2, 2), so E p = 0.5 and E p^2 = 0.3. One reef is hit at the rate 0.2, and
# a pair at 1/15. So m' = 5 - 0.3 m, and q = E[n1 n2] obeys q' = 10 m - (0.4 + 2/15 + 0.7/15) q. The covariance is q - m^2.
# right: pair_covariance at 2 = 3.386788 by jump, exact
# right: pair_covariance at 20 = 9.539391 by jump, exact
model:
  copies: 10
  variables:
    n: {start: 10, integer: true}
  events:
    settle: {rate: 5, hits: each, set: {n: n + 1}}
    die: {rate: 0.2*n, hits: each, set: {n: n - 1}}
    storm:
      rate: 0.5
      hits: 4
      shared_draw: {p: "beta(2, 2)"}
      draw: {left: "binomial(n, p)"}
      set: {n: left}
measure: {kind: pair_covariance, times: [2, 20]}
precision: 3%
