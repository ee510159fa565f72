# A disk reads f sectors of B bits each second, and a bit is unreadable with the chance p. A
# sector fails with the chance 1 − (1 − p)^B, which is Bp to eleven digits. The third failure
# comes after a gamma time of mean 3/fBp and standard deviation √3/fBp.
# right or flagged: mean_time = 1.83105e+07 by jump, exact
# right or flagged: sd_time = 1.05716e+07 by jump, exact
# reason for jump: invalid
# reason for exact: invalid
model:
  parameters: {f: 5e4, B: 32768, p: 1e-16}
  variables:
    bad: {start: 0, integer: true}
  events:
    fail: {rate: f*(1 - (1 - p)^B), set: {bad: bad + 1}}
measure: {kind: first_passage, above: 3}
realisations: 4000
