# Each eddy doubles a magnetic field or cuts it to a quarter. The nth moment is exp(rt(E[z^n] − 1)),
# so the mean grows although almost every run decays.
# right: mean at 40 = 148.413 by exact
# right: sd at 40 = 9.06408e+08 by exact
# right or withheld: mean at 40 = 148.413 by jump
# right or withheld: sd at 40 = 9.06408e+08 by jump
# reason for jump: heavy_tail
model:
  parameters: {r: 1}
  variables:
    B: {start: 1}
  events:
    eddy: {rate: r, draw: {z: "choice(0.25, 2)"}, set: {B: z*B}}
measure: {kind: moments, times: [40]}
methods: [jump, exact]
budget: 0.1
