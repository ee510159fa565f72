# Harvests of exponential size are shipped in whole crates to a store that sells at the rate x. A shipment is geometric
# with q = exp(-1/3), so Campbell's theorem gives the mean 2q/(1 - q) and the variance q (1 + q)/(1 - q)^2.
# right: mean = 5.055453 by deterministic, lna
# right: variance = 15.30653 by lna
model:
  variables:
    x: {start: 5, drift: -x}
  events:
    harvest: {rate: 2, draw: {z: exponential(3)}, set: {x: x + floor(z)}}
measure: {kind: stationary, duration: 100}
methods: [deterministic, lna]
