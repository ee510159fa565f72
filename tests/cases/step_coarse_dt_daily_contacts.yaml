# Early in an outbreak, contacts follow the time of day, and the study takes steps of two days. For
# a linear birth and death process the mean is I0 exp ρ(t), with ρ = ∫(β − γ) dt, and the variance
# is I0 exp(2ρ(t)) ∫(β + γ) exp(−ρ) dt. The SDE has the same two moments.
# right or flagged: mean at 28 = 264.626 by jump, sde
# right or flagged: sd at 28 = 30.6691 by jump, sde
# right: mean at 28 = 264.626 by lna, deterministic
# right: sd at 28 = 30.6691 by lna
# reason for jump: step
# reason for sde: step
model:
  parameters: {beta0: 0.06, eps: 0.8, gamma: 0.05}
  variables:
    I: {start: 200, integer: true}
  events:
    infect: {rate: beta0*(1 + eps*cos(2*pi*t))*I, set: {I: I + 1}}
    recover: {rate: gamma*I, set: {I: I - 1}}
measure: {kind: moments, times: [14, 28], dt: 2}
methods: [jump, sde, lna, deterministic]
realisations: 2000
