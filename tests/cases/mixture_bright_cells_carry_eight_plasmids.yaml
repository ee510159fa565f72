# A third of the cells carry eight plasmids for good, and the rest carry one. Given g, the protein is Poisson with the mean 20g.
# A cell is bright from 60 proteins on. That is all but certain at the mean 160, and all but impossible at the mean 20.
# So the bright share is 1/3, with the variance 2/9. The mean protein is 20 (10/3).
# right: mean of bright = 0.3333333 by exact
# right: variance of bright = 0.2222222 by exact
# right: mean of n = 66.66667 by exact
model:
  variables:
    g: {start: "choice(1, 1, 8)", integer: true}
    n: {start: 0, integer: true}
  events:
    make: {rate: 20*g, set: {n: n + 1}}
    decay: {rate: n, set: {n: n - 1}}
  observables: {bright: step(n - 60)}
measure: {kind: stationary, variable: [n, bright], duration: 200}
methods: [exact]
