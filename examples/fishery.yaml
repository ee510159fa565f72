# Ecology. A stock grows logistically. Boats come more often when it is large, and each takes a
# share s of it. How well does an SDE describe few large catches, or many small ones?
model:
  parameters: {r: 1, K: 100, effort: 0.5}
  variables:
    x: {start: 60, drift: r*x*(1 - x/K)}
  events:
    catch: {rate: effort*x/(K*s), set: {x: (1 - s)*x}}
curves: {s: [0.02, 0.2]}
measure: {kind: stationary}
precision: 0.5%
