# A saturated enzyme clears a drug at Vc/(K + c). From c0 the level reaches the detection limit L
# at the time (c0 − L + K ln(c0/L))/V, which is averaged over the uniform dose.
# right: mean_time = 5.48366 by jump
# right: sd_time = 0.77175 by jump
model:
  parameters: {V: 0.15, K: 0.002}
  variables:
    c: {start: "uniform(0.6, 1)", drift: -V*c/(K + c)}
measure: {kind: first_passage, below: 1e-5}
methods: [jump]
realisations: 2000
