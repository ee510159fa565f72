# The amplitude of a 440 Hz tone wavers about 1 with the variance D/k. Over whole cycles the
# pressure has the mean 0 and the variance (1 + D/k)/2.
# right: mean of pressure = 0 by jump
# right: variance of pressure = 0.52 by jump
model:
  parameters: {k: 2, D: 0.08, f: 440}
  variables:
    a: {start: 1, drift: k*(1 - a), diffusion: D}
  observables: {pressure: a*cos(2*pi*f*t)}
measure: {kind: stationary, variable: pressure, duration: 20, burn_in: 4}
methods: [jump]
realisations: 50
