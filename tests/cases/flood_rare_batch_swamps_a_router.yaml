# Packets arrive at the rate 1 and leave at the rate 2. By t = 100 the queue is geometric, with the mean 1 and the variance 2.
# A flood of B packets comes at the tiny rate r. One of age a leaves about B + 1 - a packets, and two are negligible.
# So the mean gains r t (B - t/2), and the variance gains very nearly r t (B - t/2)^2.
# right: mean at 100 = 1.0005 by exact
# right: sd at 100 = 5.1913 by exact
# refused: leads too far
model:
  parameters: {r: 1e-10, B: 50000}
  variables:
    n: {start: 0, integer: true}
  events:
    arrive: {rate: 1, set: {n: n + 1}}
    serve: {rate: "2*min(n, 1)", set: {n: n - 1}}
    flood: {rate: r, set: {n: n + B}}
measure: {kind: moments, times: [100]}
methods: [exact]
