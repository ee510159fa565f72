# The ring's modes have the eigenvalues λ = 200(exp(2πik/200) − 1). With the Fourier coefficients f of the ten bright states,
# C(τ) is the sum of |f|² exp(λτ) over k ≠ 0.
# right: autocovariance at 0.02 = 0.0275207 by jump, exact
# right: autocovariance at 0.5 = -0.0025 by jump, exact
# right: autocovariance at 1 = 0.0110465 by jump
# right or withheld: autocovariance at 1 = 0.0110465 by exact
# right: autocovariance at 5 = 0.00375582 by jump
# right or withheld: autocovariance at 5 = 0.00375582 by exact
# reason for exact: did not converge
model:
  variables:
    n: {integer: true}
  events:
    advance: {rate: 200, set: {n: "mod(n + 1, 200)"}}
  observables: {bright: step(n - 190)}
measure: {kind: autocorrelation, variable: bright, lags: [0.02, 0.5, 1, 5]}
