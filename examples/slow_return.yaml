# After each reset, a searcher needs the time to walk back to its start at the speed v.
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    reset: {rate: r, set: {x: 1}, pause: abs(x - 1)/v}
curves: {v: [1, 2, 100]}
along: {r: [0.25, 0.5, 1, 2, 4, 8]}
measure: {kind: first_passage, below: 0}
formulas: {mean_time: (exp(sqrt(r)) - 1)/r + (2*sinh(sqrt(r))/sqrt(r) - 1)/v}
methods: [jump]
precision: 2%
