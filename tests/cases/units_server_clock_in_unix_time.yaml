# A server's clock counts seconds since 1970, runs fast by 0.02 parts in a million, and has white
# frequency noise. Its offset from true time has the mean skew × t and the variance 2Dt.
# right or flagged: mean of offset at 60 = 1.2e-06 by jump, exact, lna
# right or flagged: sd of offset at 60 = 3.4641e-07 by jump, exact, lna
# reason for jump: invalid
# reason for exact: invalid
# reason for lna: invalid
model:
  parameters: {epoch: 1.7e9, skew: 2e-8, D: 1e-15}
  variables:
    clock: {start: epoch, drift: 1 + skew, diffusion: D}
  observables: {offset: clock - epoch - t}
measure: {kind: moments, variable: offset, times: [30, 60]}
realisations: 1000
