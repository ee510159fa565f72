# Eight radios are pulled towards 2.4 GHz, in hertz, and glitches of their common reference shift
# them all by the same normal amount. Only the glitches correlate two radios, and the covariance is
# rσ²(1 − exp(−2kt))/2k.
# right: pair_covariance at 0.5 = 0.31606 by jump, exact
# right: pair_covariance at 3 = 0.498761 by jump, exact
model:
  parameters: {f0: 2.4e9, k: 1, D: 0.2, r: 4, sigma: 0.5}
  copies: 8
  variables:
    f: {start: f0, drift: k*(f0 - f), diffusion: D}
  events:
    glitch: {rate: r, shared_draw: {z: "normal(0, sigma)"}, set: {f: f + z}}
measure: {kind: pair_covariance, of: f, times: [0.5, 3]}
methods: [jump, exact]
realisations: 4000
