# A fund's log value is a standard Brownian motion. Its high-water mark is raised whenever the value reaches it.
# By reflection the running maximum has the law of |x|. At t = 1 its mean is √(2/π).
# The event leaves the value on the edge of its own condition, so a refusal is also a fair answer.
# right: mean of mark at 1 = 0.797885 by jump
# refused: fire without end
model:
  variables:
    x: {start: 0, diffusion: 0.5}
    mark: {start: 0}
  events:
    high: {when: x >= mark, set: {mark: x}}
measure: {kind: moments, times: [1], variable: [mark]}
methods: [jump]
realisations: 5000
