# After each firing the age a is 0 and the level h is uniform on (1, 3). The next wait is h plus an exponential
# number of mean 1, so E[W] = 3 and E[W²] = 9 + 1/3 + 1. The mean age is E[W²]/2E[W], and h has the mean E[hW]/E[W].
# right: mean of a = 1.722222 by jump
# right: mean of h = 2.111111 by jump
model:
  variables: {a: {drift: 1}, h: {start: 2}}
  events:
    renew: {wait: h + exponential(1), draw: {z: "uniform(1, 3)"}, set: {a: 0, h: z}}
measure: {kind: stationary, burn_in: 50, duration: 2000}
methods: [jump]
