# Radium-226 feeds radon-222, which feeds polonium-218, in atoms and seconds. Bateman's sum of
# exponentials.
# right: mean of Po at 60 = 4.8187e+06 by jump, exact, deterministic
# right: mean of Rn at 1000000 = 5.74128e+14 by jump, exact, deterministic
# right: mean of Po at 1000000 = 3.22902e+11 by jump, exact, deterministic
model:
  parameters: {l1: 1.373e-11, l2: 2.098e-6, l3: 3.73e-3}
  variables:
    Ra: {start: 1e20, drift: -l1*Ra}
    Rn: {start: 0, drift: l1*Ra - l2*Rn}
    Po: {start: 0, drift: l2*Rn - l3*Po}
measure: {kind: moments, times: [60, 1e6]}
methods: [jump, exact, deterministic]
realisations: 8
