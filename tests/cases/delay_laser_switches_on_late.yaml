# A laser's pump is ramped through threshold at t = 100. The intensity first dies away, and then regrows.
# Its logarithm gains e t^2/2 - t, and must gain log 10. So the time is (1 + sqrt(1 + 2 e log 10))/e.
# right: mean_time = 202.2767 by deterministic
model:
  parameters: {e: 0.01}
  variables:
    I: {start: 0.1, drift: (e*t - 1)*I}
measure: {kind: first_passage, above: 1, max_time: 1000}
methods: [deterministic]
