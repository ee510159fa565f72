# Biomass on a ring of 32 plots starts exponential with the mean 10, hops at 2, decays at 0.1, and gains exponential
# lumps of mean 2 at the rate 0.5. The mean stays 10. Mode k decays at l = 0.1 + 4 (1 - cos k), and the variance is the
# average over the modes of 100 exp(-2 l t) + 4 (1 - exp(-2 l t))/(2 l).
# right: mean at 10 = 10 by jump
# right: sd at 0.1 = 7.187623 by jump, sde
# right: sd at 1 = 3.574835 by jump, sde
# right: sd at 10 = 1.65142 by jump, sde
# right or withheld: sd at 1 = 3.574835 by lna
# reason for lna: not followed in time on a lattice
model:
  lattice: [32]
  variables:
    b: {start: exponential(10), drift: -0.1*b, hopping: 2}
  events:
    seed: {rate: 0.5, draw: {z: exponential(2)}, set: {b: b + z}}
measure: {kind: moments, times: [0.1, 1, 10]}
