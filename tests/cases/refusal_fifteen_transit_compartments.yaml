# Unit doses at random times pass through fifteen transit compartments. By Campbell's theorem the last has the mean
# r int h dt and the variance r int h^2 dt, with h = t^14 exp(-t)/14!.
# right: mean of c15 at 20 = 1.790271 by exact, fokker_planck
# right: sd of c15 at 20 = 0.3808613 by exact, fokker_planck
model:
  variables:
    c1: {drift: -c1}
    c2: {drift: c1 - c2}
    c3: {drift: c2 - c3}
    c4: {drift: c3 - c4}
    c5: {drift: c4 - c5}
    c6: {drift: c5 - c6}
    c7: {drift: c6 - c7}
    c8: {drift: c7 - c8}
    c9: {drift: c8 - c9}
    c10: {drift: c9 - c10}
    c11: {drift: c10 - c11}
    c12: {drift: c11 - c12}
    c13: {drift: c12 - c13}
    c14: {drift: c13 - c14}
    c15: {drift: c14 - c15}
  events:
    dose: {rate: 2, set: {c1: c1 + 1}}
measure: {kind: moments, variable: c15, times: [20]}
methods: [exact, fokker_planck]
