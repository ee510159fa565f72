# The master equation of an SIR epidemic with a conserved sum is solved on its 527 states.
# right: mean_time = 3.3842472 by exact
# right: mean_at_exit of R = 12.059973 by exact
# right: survival at 5 = 0.34453923 by exact
model:
  variables:
    S: {start: 30, integer: true}
    I: {start: 1, integer: true}
    R: {start: 0, integer: true}
  events:
    infect: {rate: 2*S*I/31, set: {S: S - 1, I: I + 1}}
    recover: {rate: I, set: {I: I - 1, R: R + 1}}
measure: {kind: first_passage, variable: I, below: 0, record: [R], times: [1, 5]}
methods: [exact]
