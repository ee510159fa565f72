# Sixty molecules switch on their own between three shapes, so their total is conserved and the
# Jacobian is singular. Detailed balance gives the weights 1 : 2 : ½, and each count is binomial.
# right: mean of C = 8.571429 by jump
# right: variance of C = 7.346939 by jump
# right: mean of C = 8.571429 by exact, lna, mean_drift
# right: variance of C = 7.346939 by exact, lna, fokker_planck
# right: skewness of C = 0.2635231 by exact
# right: variance of A = 12.2449 by jump, exact, lna
model:
  variables:
    A: {start: 60, integer: true}
    B: {start: 0, integer: true}
    C: {start: 0, integer: true}
  events:
    ab: {rate: 2*A, set: {A: A - 1, B: B + 1}}
    ba: {rate: B, set: {A: A + 1, B: B - 1}}
    bc: {rate: 0.05*B, set: {B: B - 1, C: C + 1}}
    cb: {rate: 0.2*C, set: {B: B + 1, C: C - 1}}
measure: {kind: stationary, duration: 500}
