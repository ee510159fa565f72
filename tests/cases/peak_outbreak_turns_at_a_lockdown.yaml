# Each case infects at 0.5 a day until a lockdown on day 17, then at 0.05, and recovers at 0.25. The mean
# grows as 20 exp(0.25 t) and then falls, so it peaks on day 17 at 20 exp(4.25).
# right or withheld: peak = 1402.108 by jump, exact, deterministic within 0.5%
# right or withheld: day = 17 by jump, exact, deterministic within 0.5%
# reason for jump: unresolved
# reason for exact: unresolved
# reason for deterministic: unresolved
model:
  variables:
    I: {start: 20, integer: true}
  events:
    infect: {rate: (0.5 - 0.45*step(t - 17))*I, set: {I: I + 1}}
    recover: {rate: 0.25*I, set: {I: I - 1}}
measure: {kind: moments, times: {from: 0, to: 84, points: 13}}
derived: {peak: max(mean), day: argmax(mean)}
