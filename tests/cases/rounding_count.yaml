# The start is 57 molecules, each of which survives with the chance exp(−t).
# right: mean of m at 1 = 20.9691 by jump
model:
  parameters: {conc: 0.57, volume: 100}
  variables:
    m: {start: conc*volume, integer: true}
    g: {start: 0, integer: true}
  events:
    decay: {rate: m, set: {m: m - 1}}
    on: {rate: 1 - g, set: {g: 1}}
    off: {rate: 3*g, set: {g: 0}}
measure: {kind: moments, times: [1, 30]}
realisations: 4000
