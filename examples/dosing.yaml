# Pharmacology. A drug is taken about every T hours, and cleared at the rate k. The intervals
# have a gamma law, so a larger `regularity` means a more punctual patient.
model:
  parameters: {dose: 10, k: 0.06, T: 12}
  variables:
    C: {start: dose, drift: -k*C}
  events:
    intake:
      wait: gamma(regularity, T/regularity)
      set: {C: C + dose}
curves: {regularity: [1, 200]}
measure: {kind: moments, times: {from: 0, to: 96, points: 193}}
methods: [jump]
precision: 1%
