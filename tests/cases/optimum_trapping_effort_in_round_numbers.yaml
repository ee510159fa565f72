# Crabs settle at 100 a year, die at 2 and are trapped at h each, so their mean is 100/(2 + h). The profit
# 100 h/(2 + h) - 6 h is largest at h = sqrt(200/6) - 2. The effort is a rate, although the swept values are whole.
# right: optimum = 3.773503 by jump, exact within 0.5%
# right: optimum_value = 42.71797 by jump, exact
model:
  parameters: {h: 1}
  variables:
    n: {start: 20, integer: true}
  events:
    settle: {rate: 100, set: {n: n + 1}}
    die: {rate: 2*n, set: {n: n - 1}}
    trap: {rate: h*n, set: {n: n - 1}}
  observables: {profit: h*n - 6*h}
along: {h: [1, 2, 3, 5, 8, 10]}
measure: {kind: stationary, variable: profit}
optimum: {maximum: mean}
