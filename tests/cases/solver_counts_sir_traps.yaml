# The epidemic ends in one of many traps, with no absorb. The long-time law is the final-size law from the
# master equation.
# right: mean of R = 12.059973 by exact
# right: variance of R = 132.3671 by exact
model:
  variables:
    S: {start: 30, integer: true}
    I: {start: 1, integer: true}
    R: {start: 0, integer: true}
  events:
    infect: {rate: 2*S*I/31, set: {S: S - 1, I: I + 1}}
    recover: {rate: I, set: {I: I - 1, R: R + 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact]
