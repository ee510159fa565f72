# N Poisson steps must be made before a uniform wait ends. The renewal equation is integrated with the Erlang
# law.
# right: mean_time at 3 = 7.1904397 by exact
# right: sd_time at 3 = 6.8332108 by exact
# right: mean_time at 12 = 6224108 by exact
# right: sd_time at 12 = 6224107.1 by exact
# right: mean_time at 25 = 5.714328e+19 by exact
# right: sd_time at 25 = 5.714328e+19 by exact
model:
  parameters: {N: 3}
  variables:
    n: {start: 0, integer: true}
  events:
    hop: {rate: 1, set: {n: n + 1}}
    reset: {wait: "uniform(1, 2)", set: {n: 0}}
along: {N: [3, 12, 25]}
measure: {kind: first_passage, above: N}
methods: [exact]
