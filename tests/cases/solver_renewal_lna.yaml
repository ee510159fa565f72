# Shot noise at gamma waits of mean 0.01 and c^2 = 2 has exact moments from one cycle. The diffusion limit has
# the variance c^2 r/2 = 100.
# right: mean = 100 by exact
# right: variance = 99.752469 by exact
# right: mean = 100 by lna, fokker_planck
# right: variance = 100 by lna, fokker_planck
model:
  variables:
    x: {start: 100, drift: -x}
  events:
    kick: {wait: "gamma(0.5, 0.02)", set: {x: x + 1}}
measure: {kind: stationary, duration: 1000}
methods: [exact, lna, fokker_planck]
