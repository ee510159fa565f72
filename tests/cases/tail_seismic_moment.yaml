# Magnitudes follow Gutenberg and Richter with b = 1, and the moment grows as 10^(1.5 m). That is a
# Pareto law of index 2/3, so the total has no mean. The number of quakes is Poisson.
# right or withheld: mean of M at 10 = inf by jump, exact
# right: mean of n at 10 = 50 by jump
# reason for jump: heavy_tail
# reason for exact: too heavy-tailed
model:
  parameters: {r: 5, b: 1, M0: 1}
  variables:
    M: {start: 0}
    n: {start: 0, integer: true}
  events:
    quake:
      rate: r
      draw: {m: exponential(1/(b*log(10)))}
      set: {M: M + M0*10^(1.5*m), n: n + 1}
measure: {kind: moments, times: [10]}
budget: 0.1
