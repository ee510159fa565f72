# Twenty birds are released near their Allee threshold, and storms leave each alive with the chance
# 0.3. They die out or reach 150. The chance of success and the moments of the time solve the
# backward master equation on the 149 counts between, as a dense linear system.
# right: exit_above = 0.312618 by jump, exact
# right: mean_time = 8.06596 by jump, exact
# right: sd_time = 3.55623 by jump, exact
model:
  parameters: {b: 2, A: 30, d: 0.7, K: 200, r: 0.05}
  variables:
    n: {start: 20, integer: true}
  events:
    birth: {rate: b*n^2/(n + A), set: {n: n + 1}}
    death: {rate: n*(d + n/K), set: {n: n - 1}}
    storm: {rate: r, draw: {left: "binomial(n, 0.3)"}, set: {n: left}}
measure: {kind: first_passage, below: 0, above: 150}
methods: [jump, exact]
realisations: 4000
