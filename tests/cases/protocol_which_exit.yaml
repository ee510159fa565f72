# Without resets an exit has the transform f = sinh(ad)/sinh(a), for the distance d to the other one
# and a = √(s + 10). Resets divide it by 1 − 10 (1 − f₀ − f₁)/a². Its slope at s = 0 gives the times.
# right: exit_above = 0.1953890 by jump, exact
# right: mean_time_above = 0.1494864 by jump, exact
# right: mean_time_below = 0.1003007 by jump, exact
model:
  variables:
    x: {start: 0.3, diffusion: 1}
  events:
    reset: {rate: 10, set: {x: 0.3}}
measure:
  kind: first_passage
  below: 0
  above: 1
  bins: {from: 0.001, to: 10, count: 40, spacing: log}
realisations: 10000
