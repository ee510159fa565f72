# x = sin t in each of three copies, so their mean first reaches 0.9999 at asin(0.9999).
# right: mean_time = 1.556654 by jump
model:
  copies: 3
  variables: {x: {drift: v}, v: {start: 1, drift: -x}}
  observables: {centre: mean(x)}
measure: {kind: first_passage, variable: centre, above: 0.9999}
realisations: 4
