# A transverse magnetisation precesses and relaxes. Its mean is exp(−t/T2) cos ωt, and each
# component has the variance D T2 (1 − exp(−2t/T2)).
# right or flagged: mean of mx at 2 = 0.6699 by jump
# right or flagged: sd of mx at 2 = 0.0524724 by jump
# reason for jump: step
model:
  parameters: {omega: 44, T2: 5, D: 0.001}
  variables:
    mx: {start: 1, drift: omega*my - mx/T2, diffusion: D}
    my: {start: 0, drift: -omega*mx - my/T2, diffusion: D}
measure: {kind: moments, variable: mx, times: [1, 2], dt: 0.05}
methods: [jump]
realisations: 4000
