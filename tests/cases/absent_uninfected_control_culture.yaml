# This is the control of an infection experiment: no cell is infected at the start, so none ever is.
# The healthy cells then only arrive and die. Their law is Poisson, with the mean and the variance 1000.
# Those rates are linear, so the approximations have the same two moments.
# right: mean of T = 1000 by exact, deterministic
# right: variance of T = 1000 by exact
# right or withheld: variance of T = 1000 by lna, next_order
# reason for lna: comes to rest away from
# reason for next_order: comes to rest away from
model:
  variables:
    T: {start: 1000, integer: true}
    I: {start: 0, integer: true}
  events:
    supply: {rate: 1000, set: {T: T + 1}}
    die: {rate: T, set: {T: T - 1}}
    infect: {rate: 0.002*T*I, set: {T: T - 1, I: I + 1}}
    lyse: {rate: I, set: {I: I - 1}}
measure: {kind: stationary, variable: T, duration: 200}
realisations: 4
