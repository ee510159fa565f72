# The quasi-stationary law of an SIRS epidemic is the leading left eigenvector on the states with I > 0.
# right: mean of I = 7.140697 by exact
# right: variance of I = 8.0528482 by exact
# right: skewness of I = 0.065416719 by exact
# right: kurtosis of I = 2.6454798 by exact
model:
  variables:
    S: {start: 15, integer: true}
    I: {start: 5, integer: true, absorb: {below: 0}}
    R: {start: 0, integer: true}
  events:
    infect: {rate: 4*S*I/20, set: {S: S - 1, I: I + 1}}
    recover: {rate: I, set: {I: I - 1, R: R + 1}}
    wane: {rate: R, set: {R: R - 1, S: S + 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
