# At t = 1 the first clock sets x = 1. Both conditions turn true and fire in order, although the first undoes x.
# The second triggers a third, and only then does the second clock fire. The log holds the digits in that order.
# Ten periods of 0.1 end at t = 1, and a sample is taken last. The third period of 0.1 precedes the time 0.3.
# right: mean of log at 1 = 12345 by jump within 0.0001%
# right: mean of k at 1 = 10 by jump
# right: mean of k at 0.3 = 3 by jump
# right: mean of seen at 1 = 3 by jump
model:
  variables: {x: {}, y: {}, log: {}, k: {}, seen: {}}
  events:
    tick: {wait: 0.1, set: {k: k + 1}}
    look: {at: 0.3, set: {seen: k}}
    first: {at: 1, set: {x: 1, log: 10*log + 1}}
    last: {at: 1, set: {log: 10*log + 5}}
    undo: {when: x > 0.5, set: {x: 0, log: 10*log + 2}}
    pass: {when: x >= 1, set: {y: 1, log: 10*log + 3}}
    third: {when: y >= 1, set: {log: 10*log + 4}}
measure: {kind: moments, times: [0.3, 1]}
realisations: 10
