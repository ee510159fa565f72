# A packet needs a geometric number K of tries, and its backoff doubles with each, so it costs 2^K
# slots. With q = 1 − p, the cost has the mean 2p/(1 − 2q) and the mean square 4p/(1 − 4q), which
# barely exists. The total is compound Poisson.
# right: mean at 10 = 55.71429 by exact, lna, deterministic
# right: mean at 10 = 55.71429 by jump
# right: sd at 10 = 22.80351 by exact, lna, sde
# right or withheld: sd at 10 = 22.80351 by jump
# reason for jump: heavy_tail
model:
  parameters: {r: 2, p: 0.78}
  variables:
    slots: {start: 0}
  events:
    packet: {rate: r, draw: {K: geometric(p)}, set: {slots: slots + 2^K}}
measure: {kind: moments, times: [10]}
