# Pulses of exponential height are counted if they top a threshold with slight Gaussian jitter. The count is
# Poisson, with the mean rt exp(-300/100 + 0.1^2/(2*100^2)).
# right: mean at 1 = 49.78709 by exact, deterministic
# right: sd at 1 = 7.055997 by exact
model:
  variables:
    counts: {start: 0, integer: true}
  events:
    pulse:
      rate: 1000
      draw: {height: "exponential(100)", level: "normal(300, 0.1)"}
      set: {counts: counts + step(height - level)}
measure: {kind: moments, times: [1]}
methods: [exact, deterministic]
