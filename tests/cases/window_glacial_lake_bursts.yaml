# A glacial lake bursts at gamma intervals of mean T = 100 days, and each flood of height J drains
# at the rate k on top of a noisy base flow q0. Floods do not overlap, so the mean is q0 + J/kT
# and the variance is D/k + J²/2kT − (J/kT)².
# right or flagged: mean = 5.5 by jump
# right or flagged: variance = 12.35 by jump
# reason for jump: not_stationary
model:
  parameters: {q0: 5, k: 1, D: 0.1, J: 50}
  variables:
    q: {start: q0, drift: k*(q0 - q), diffusion: D}
  events:
    burst: {wait: "gamma(100, 1)", set: {q: q + J}}
measure: {kind: stationary, duration: 50, burn_in: 15}
methods: [jump]
