# A laser fires every 0.1 s, and a shutter stays open up to and including 30 s, since step(0) is 1.
# So 300 shots pass, and each makes an ion with the chance 0.99. The count of ions is binomial.
# right: mean of shots at 40 = 300 by jump within 0.001%
# right: mean of ions at 40 = 297 by jump within 0.001%
# right: sd of ions at 40 = 1.723369 by jump
model:
  variables:
    shots: {start: 0, integer: true}
    ions: {start: 0, integer: true}
  events:
    fire:
      wait: 0.1
      draw: {b: "binomial(1, 0.99)"}
      set: {shots: shots + step(30 - t), ions: ions + b*step(30 - t)}
measure: {kind: moments, times: [40]}
