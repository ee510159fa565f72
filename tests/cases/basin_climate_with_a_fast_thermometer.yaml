# A climate has stable states at 250 K and 290 K, divided at 280 K, and a thermometer follows it within half a
# minute. Time is in years. From 275 K the drift is negative all the way down to 250 K, where it rests.
# right: mean of T = 250 by deterministic
# right: mean of reading = 250 by deterministic
model:
  parameters: {lag: 1e-6}
  variables:
    T: {start: 275, drift: -(T - 250)*(T - 280)*(T - 290)/1000}
    reading: {start: 275, drift: (T - reading)/lag}
measure: {kind: stationary, duration: 10, burn_in: 30, every: 0.1}
methods: [deterministic]
