# The step response of an RLC circuit is 1 − exp(−ζt) (cos ωt + (ζ/ω) sin ωt), with ω = √(1 − ζ²).
# Its highest peak, 1.5266206, just passes the trip level. The time is the first root.
# right: mean_time = 3.20003 by jump, deterministic
model:
  parameters: {L: 1, C: 1, R: 0.4, Vin: 1}
  variables:
    V: {start: 0, drift: I/C}
    I: {start: 0, drift: (Vin - V - R*I)/L}
measure: {kind: first_passage, variable: V, above: 1.52661, max_time: 100}
methods: [jump, deterministic]
realisations: 8
