# A dye diffuses across a sheared slit of height h, in millimetres and seconds, and is carried along
# it at the speed Uy/h. The speed has the covariance Σ c exp(−λt) over odd n, with c = 8U²/(nπ)⁴ and
# λ = D(nπ/h)². So x has the mean Ut/2 and the variance 2 Σ c (t/λ − (1 − exp(−λt))/λ²).
# right: sd of x at 1 = 0.07998016 by jump
# right: sd of x at 30 = 0.4469118 by jump
# right: mean of x at 30 = 15 by jump
# right or withheld: sd of x at 30 = 0.4469118 by exact
# right or flagged: sd of x at 30 = 0.4469118 by lna
# reason for lna: invalid
# reason for exact: models of one variable only
model:
  parameters: {U: 1, h: 0.02, D: 1e-3}
  variables:
    x: {start: 0, drift: U*y/h}
    y: {start: "uniform(0, h)", diffusion: D, reflect: {below: 0, above: h}}
measure: {kind: moments, variable: x, times: [1, 30]}
realisations: 4000
