# A searcher restarts r times per unit time: at random for sharp = 0, and on the dot for sharp = 1.
model:
  variables:
    x: {start: 1, diffusion: 1}
  events:
    restart: {wait: (sharp + (1 - sharp)*exponential(1))/r, set: {x: 1}}
curves: {sharp: [0, 1]}
along: {r: {from: 0.5, to: 8, points: 9, spacing: log}}
optimum: {minimum: mean_time}
measure: {kind: first_passage, below: 0}
methods: [jump, exact]
precision: 0.7%
