# A needle stands on its tip in oil, and only thermal noise tips it, in radians and seconds. Late
# on, its angle is σZ exp(kt), with σ² = D/k and a standard normal Z. So it reaches ±L after
# (ln(L/σ) − ln|Z|)/k. The mean of −ln|Z| is (γ + ln 2)/2, and its sd is π/√8.
# right: mean_time = 2.135845 by jump
# right: sd_time = 0.1110721 by jump
# right: exit_above = 0.5 by jump
# right or withheld: mean_time = 2.135845 by exact, fokker_planck
# right or withheld: sd_time = 0.1110721 by exact
# right or withheld: exit_above = 0.5 by exact
# reason for exact: the solve did not converge
# reason for fokker_planck: the solve did not converge
model:
  parameters: {k: 10, D: 1e-19}
  variables:
    theta: {start: 0, drift: k*theta, diffusion: D}
measure: {kind: first_passage, below: -0.1, above: 0.1}
realisations: 4000
