# A basin fills at a steady rate and drains through a breach. Each of up to five collapses makes the
# breach five times wider. The averages of 1, V and V² over the runs with n collapses obey 18 linear
# equations, solved by a matrix exponential.
# right: mean of V at 4 = 0.629239 by jump
# right: mean of outflow at 4 = 1.35988 by jump
# right or withheld: sd of outflow at 4 = 1.37433 by jump within 5%
# reason for jump: heavy_tail
model:
  parameters: {inflow: 1, g0: 0.05, r: 1}
  variables:
    V: {start: 1, drift: inflow - g0*5^n*V}
    n: {start: 0, integer: true}
  events:
    collapse: {rate: r*step(4.5 - n), set: {n: n + 1}}
  observables: {outflow: g0*5^n*V}
measure: {kind: moments, variable: [V, outflow], times: [4]}
methods: [jump]
