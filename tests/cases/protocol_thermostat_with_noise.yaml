# The heater switches off at 1 and on at 0, and neither event moves x. By symmetry it is on for half of the time.
# A rising leg has ∫x dt = 0.5 − D and ∫x² dt = 1/3 − 2D(0.5 − D), so the variance is 1/12 + 2D² about 0.5 once the
# falling leg is included: ∫(x − 0.5)² dt = 1/3 − D + 2D² − 0.5 + D + 0.25.
# right: mean of x = 0.5 by jump
# right: variance of x = 0.163333 by jump
model:
  variables:
    x: {start: 0.5, drift: u, diffusion: 0.2}
    u: {start: 1}
  events:
    stop: {when: x >= 1, set: {u: -1}}
    heat: {when: x <= 0, set: {u: 1}}
measure: {kind: stationary, burn_in: 20, duration: 300}
