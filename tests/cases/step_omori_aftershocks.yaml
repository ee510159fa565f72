# Aftershocks by Omori's law. The count is Poisson, with the mean and variance K (c^(1−p) − (t +
# c)^(1−p))/(p − 1).
# right: mean at 0.001 = 10.711 by jump, exact, deterministic
# right: mean at 100 = 37.6186 by jump, exact, deterministic
# right: sd at 100 = 6.1334 by jump, exact
model:
  parameters: {K: 2, c: 1e-4, p: 1.1}
  variables:
    n: {start: 0, integer: true}
  events:
    aftershock: {rate: K/(t + c)^p, set: {n: n + 1}}
measure: {kind: moments, times: [0.001, 1, 100]}
methods: [jump, exact, deterministic]
realisations: 4000
