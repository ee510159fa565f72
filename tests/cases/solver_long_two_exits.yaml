# The scale function and the Green function of an Ornstein-Uhlenbeck process give the exits and the time. The
# time is exponential, whichever the exit.
# right: mean_time = 2.2154755e+30 by exact
# right: sd_time = 2.2154755e+30 by exact
# right: exit_above = 0.00069426332 by exact
# right or withheld: mean_time_above = 2.2154755e+30 by exact
# reason for exact: the mean_time_above was not found
model:
  variables:
    x: {start: 0, drift: -x, diffusion: 0.007}
measure: {kind: first_passage, below: -1, above: 1.05}
methods: [exact]
