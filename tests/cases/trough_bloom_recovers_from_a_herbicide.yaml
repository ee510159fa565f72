# A bloom grows at the rate b, and a herbicide kills it at the rate K exp(-t). It falls by 17 decades, and then recovers.
# The equation is linear, so the biomass is exp(b t - K (1 - exp(-t))). It has no noise, so every method has this mean.
# right: mean at 86 = 2.718282 by exact, lna, mean_drift, deterministic
model:
  parameters: {b: 0.5, K: 42}
  variables:
    x: {start: 1, drift: (b - K*exp(-t))*x}
measure: {kind: moments, times: [86]}
methods: [exact, lna, mean_drift, deterministic]
