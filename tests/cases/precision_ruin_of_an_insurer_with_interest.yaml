# Premiums of 1.1 and interest of 5% meet claims of rate 1 and exponential size 1. The scale function (Segerdahl) is
# W(u) = 1.1 + the integral of (1 + x/22)^19 exp(-x) from 0 to u, and the chance to reach 30 from 10 is W(10)/W(30).
# The deficit at ruin has the mean 1. The chance of ruin is wanted to 2%.
# right: ruin = 0.02414458 by jump, exact
# right: mean_at_exit = 29.25152 by jump
# refused: is derived. Name a quantity that it reads
model:
  variables:
    u: {start: 10, drift: 1.1 + 0.05*u}
  events:
    claim: {rate: 1, draw: {z: exponential(1)}, set: {u: u - z}}
measure: {kind: first_passage, below: 0, above: 30, record: [u]}
derived: {ruin: 1 - exit_above}
precision: {ruin: 2%}
