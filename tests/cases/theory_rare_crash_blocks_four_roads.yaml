# An incident touches m of N roads, and with the small chance p it is a crash that adds the same
# exponential delay, of mean J, to them all. A given pair is hit with the chance m(m − 1)/(N(N −
# 1)), so the covariance is that times rp 2J² (1 − exp(−2kt))/2k.
# right: pair_covariance at 2 = 6.42557 by exact, fokker_planck
# right: pair_covariance at 2 = 6.42557 by jump
model:
  parameters: {N: 12, m: 4, r: 200, p: 4e-4, J: 30, k: 1}
  copies: N
  variables:
    delay: {start: 0, drift: -k*delay}
  events:
    incident:
      rate: r
      hits: m
      shared_draw: {u: "uniform(0, 1)", z: exponential(J)}
      set: {delay: delay + z*step(p - u)}
measure: {kind: pair_covariance, of: delay, times: [2]}
realisations: 20000
