# The condition cos(t) > 0.5 holds at the start, and turns true again at 2πk − π/3, so it fires 16 times by t = 95.
# The condition sin(t) > 0.999 turns true just before π/2 + 2πk, which is 15 times. The particle passes the narrow
# window about 5 once. The condition x > 0 turns true just after the start, and x >= 0 holds at the start.
# right: mean of a at 95 = 16 by jump
# right: mean of b at 95 = 15 by jump
# right: mean of c at 95 = 1 by jump
# right: mean of d at 95 = 1 by jump
# right: mean of e at 95 = 1 by jump
model:
  variables: {x: {drift: 1}, a: {}, b: {}, c: {}, d: {}, e: {}}
  events:
    wide: {when: cos(t) > 0.5, set: {a: a + 1}}
    peak: {when: sin(t) > 0.999, set: {b: b + 1}}
    window: {when: abs(x - 5) < 0.01, set: {c: c + 1}}
    strict: {when: x > 0, set: {d: d + 1}}
    inclusive: {when: x >= 0, set: {e: e + 1}}
measure: {kind: moments, times: [95]}
realisations: 10
