# The noise in a receiver is Gaussian with the variance D/k = 1, and a bit is wrong when the noise
# exceeds Q. The error rate is the normal tail beyond Q, which is about 10⁻¹² for the usual Q = 7.
# right: mean of wrong at 3 = 0.001349898 by jump, exact
# right or flagged: mean of wrong at 3 = 0.001349898 by lna
# right: mean of wrong at 6 = 9.865876e-10 by exact, fokker_planck
# right or flagged: mean of wrong at 6 = 9.865876e-10 by lna
# right: mean of wrong at 7 = 1.279813e-12 by exact, fokker_planck
# right or flagged: mean of wrong at 7 = 1.279813e-12 by lna
# reason for lna: invalid
model:
  parameters: {k: 1, D: 1, Q: 7}
  variables:
    v: {start: 0, drift: -k*v, diffusion: D}
  observables: {wrong: step(v - Q)}
along: {Q: [3, 6, 7]}
measure: {kind: stationary, variable: wrong, duration: 3000}
