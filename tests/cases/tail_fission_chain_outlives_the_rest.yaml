# One neutron starts a subcritical chain, a linear process of birth and death. The mean is m =
# exp((b − d)t) and the variance is m(1 − m)(b + d)/(d − b). At t = 70 both come from the one
# chain in ten thousand that is still alive.
# right: mean at 5 = 0.606531 by jump, exact
# right: mean at 70 = 0.000911882 by exact
# right: sd at 70 = 0.131567 by exact
# right or withheld: mean at 70 = 0.000911882 by jump
# right or withheld: sd at 70 = 0.131567 by jump
# reason for jump: heavy_tail
model:
  parameters: {b: 0.9, d: 1}
  variables:
    n: {start: 1, integer: true}
  events:
    fission: {rate: b*n, set: {n: n + 1}}
    capture: {rate: d*n, set: {n: n - 1}}
measure: {kind: moments, times: [5, 70]}
methods: [jump, exact]
