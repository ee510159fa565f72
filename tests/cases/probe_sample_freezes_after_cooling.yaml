# A sample cools from 20 to -10 degrees, and freezes at a rate proportional to its undercooling. The path ends at the
# stable fixed point T = -10, ice = 1, where the ice relaxes at the rate 0.02.
# right: mean of ice = 1 by deterministic, lna
model:
  variables:
    T: {start: 20, drift: -(T + 10), diffusion: 0.1}
    ice: {start: 0, drift: "0.002*max(-T, 0)*(1 - ice)"}
measure: {kind: stationary, variable: [T, ice], duration: 200, burn_in: 1000}
methods: [deterministic, lna]
