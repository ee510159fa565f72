format: 1
model: model.yaml
start: {x: x0}
curves: {s: [0.2]}
along: {x0: {from: 0.25, to: 0.75, points: 2}}
measure: {kind: first_passage, variable: x, above: 1, dt: 0.01}
methods: [jump]
realisations: 8
seed: 3
