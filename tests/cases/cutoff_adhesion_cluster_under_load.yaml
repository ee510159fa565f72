# A hundred bonds share a load, break at Bell's rate n exp(F/n) and rebind. The answer is the matrix exponential
# of the birth-death chain. Fewer than ten bonds are too unlikely at this time to count.
# right: mean of closed at 0.3 = 65.64743 by exact
# right: sd of closed at 0.3 = 5.303873 by exact
model:
  parameters: {F: 40, rebinding: 1}
  variables:
    closed: {start: 100, integer: true}
    open: {start: 0, integer: true}
  events:
    rupture: {rate: "closed*exp(F/max(closed, 1))", set: {closed: closed - 1, open: open + 1}}
    rebind: {rate: rebinding*open, set: {closed: closed + 1, open: open - 1}}
measure: {kind: moments, variable: closed, times: [0.3]}
methods: [exact]
