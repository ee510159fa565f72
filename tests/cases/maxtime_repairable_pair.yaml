# Two units and one repairer. First steps give a mean time to failure of (3 lambda + mu)/(2 lambda^2),
# a million repairs' time.
# right: mean_time = 501500 by jump, exact
model:
  parameters: {lambda: 0.001, mu: 1}
  variables:
    down: {start: 0, integer: true}
  events:
    fail: {rate: lambda*(2 - down), set: {down: down + 1}}
    repair: {rate: "mu*min(down, 1)", set: {down: down - 1}}
measure: {kind: first_passage, above: 2}
methods: [jump, exact]
