# The walk needs the time 1. A wait of 0.5 fails and a wait of 2 succeeds, so the time is 1 plus 0.5 times a
# geometric count of mean 1 and variance 2.
# right: mean_time = 1.5 by exact
# right: sd_time = 0.70710678 by exact
# refused: needs a wait that is drawn from a continuous law
model:
  variables:
    x: {start: 0, drift: 1}
  events:
    reset: {wait: "choice(0.5, 2)", set: {x: 0}}
measure: {kind: first_passage, above: 1}
methods: [exact]
