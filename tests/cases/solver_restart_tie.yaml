# The walk reaches the threshold just as the period ends. A threshold ends the run first, so the time is 1.
# right: mean_time = 1 by exact
# refused: needs a wait that is drawn from a continuous law
model:
  variables:
    x: {start: 0, drift: 1}
  events:
    reset: {wait: "choice(1, 2)", set: {x: 0}}
measure: {kind: first_passage, above: 1}
methods: [exact]
