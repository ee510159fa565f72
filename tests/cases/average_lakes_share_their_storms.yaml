# Lakes relax at the rate 1, and each storm moves them all by one normal amount of variance 1/4. Storms come at the rate 4.
# The covariance of two lakes obeys c' = 1 - 2c, so it is (1 - exp(-2t))/2. Its mean over 0 < t < 3 is (1 - (1 - exp(-6))/6)/2.
# right: pair_covariance = 0.4168732 by exact, fokker_planck
model:
  copies: 10
  variables:
    x: {start: 0, drift: -x, diffusion: 0.1}
  events:
    storm: {rate: 4, shared_draw: {z: "normal(0, 0.5)"}, set: {x: x + z}}
measure: {kind: pair_covariance, average_over: [0, 3]}
methods: [exact, fokker_planck]
