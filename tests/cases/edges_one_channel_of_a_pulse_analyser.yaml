# One channel of an analyser counts the pulses whose exponential height lies between 1 and 1.004. The count is
# Poisson, with the mean 1000 t (exp(-1) - exp(-1.004)).
# right: mean at 10 = 14.68579 by exact, lna, deterministic
# right: sd at 10 = 3.832204 by exact, lna
model:
  parameters: {low: 1, high: 1.004}
  variables:
    n: {start: 0}
  events:
    pulse: {rate: 1000, draw: {z: exponential(1)}, set: {n: n + step(z - low)*step(high - z)}}
measure: {kind: moments, times: [10]}
methods: [exact, lna, deterministic]
