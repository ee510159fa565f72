# Half the runs start on the threshold and take no time. The others take the time of a sharp restart, the
# integral of S over one period divided by 1 - S(1).
# right: mean_time = 0.75092901 by exact
model:
  variables:
    x: {start: "choice(0, 1)", diffusion: 1}
  events:
    reset: {wait: "1", set: {x: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact]
