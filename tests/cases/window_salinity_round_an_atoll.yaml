# Sixteen basins round an atoll mix with their neighbours and are flushed slowly. The mode k of
# the salinity anomaly relaxes at λ = γ + 2ν(1 − cos k), so its spectrum at zero frequency is
# 2D/λ².
# right or flagged: spectrum at 0.39269908169872414 = 67.4151 by jump within 3%
# right or flagged: spectrum at 1.5707963267948966 = 0.490148 by jump within 3%
# right: spectrum at 0.39269908169872414 = 67.4151 by lna
# reason for jump: not_stationary
model:
  parameters: {gamma: 0.02, nu: 1, D: 1}
  lattice: [16]
  variables:
    s: {start: 0, drift: -gamma*s, diffusion: D, hopping: nu}
measure: {kind: spectrum, over: wavenumber, duration: 20, burn_in: 30}
methods: [jump, lna]
realisations: 600
