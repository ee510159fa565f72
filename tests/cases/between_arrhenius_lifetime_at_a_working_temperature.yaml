# A bond breaks at the rate 1e7 exp(−6000/T), so at 375 K it lasts exp(16)/1e7 on average.
# right: working = 0.888611 by jump, exact
model:
  variables:
    broken: {integer: true}
  events:
    scission: {rate: 1e7*exp(-6000/T), set: {broken: broken + 1}}
along: {T: [300, 350, 400, 450, 500]}
measure: {kind: first_passage, above: 1}
derived: {working: "at(mean_time, 375)"}
