# The search time is (exp(√r) − 1)/r, which is least where √r = 2(1 − exp(−√r)).
# right: optimum = 2.539638 by exact
# right: optimum = 2.539638 by jump within 3%
# right: optimum_value = 1.544139 by jump, exact
model:
  parameters: {v: 0}
  variables:
    x: {start: 1, drift: -v, diffusion: 1}
  events:
    reset: {rate: r, set: {x: 1}}
along: {r: {from: 0.25, to: 8, points: 11, spacing: log}}
optimum: {minimum: mean_time}
measure: {kind: first_passage, below: 0}
realisations: 20000
