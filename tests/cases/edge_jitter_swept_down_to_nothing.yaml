# Without jitter the search restarts at every whole time. It survives with S(t) = erf(1/√(4t)), and so takes
# ∫S dt/(1 − S(1)), with the integral from 0 to 1.
# right: mean_time at 0 = 1.501858 by jump, exact
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    restart: {wait: "uniform(1 - jitter, 1 + jitter)", set: {x: 1}}
along: {jitter: [0, 0.3]}
measure: {kind: first_passage, below: 0}
methods: [jump, exact]
