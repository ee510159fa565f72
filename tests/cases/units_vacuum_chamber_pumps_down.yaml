# A chamber is pumped from one atmosphere at the rate k, in pascals, and its walls give exponential
# bursts of mean q. The mean is p0 exp(−kt) + rq(1 − exp(−kt))/k, and the variance is rq²(1 −
# exp(−2kt))/k.
# right: mean at 30 = 1.235762e-08 by jump
# right: mean at 45 = 3.000003e-09 by jump
# right: sd at 45 = 1.732051e-09 by jump
# right: mean at 30 = 1.235762e-08 by exact, lna, deterministic, sde, fokker_planck
# right: mean at 45 = 3.000003e-09 by exact, lna, deterministic
# right: sd at 45 = 1.732051e-09 by exact, lna, sde, fokker_planck
model:
  parameters: {p0: 1e5, k: 1, r: 3, q: 1e-9}
  variables:
    p: {start: p0, drift: -k*p}
  events:
    burst: {rate: r, draw: {z: exponential(q)}, set: {p: p + z}}
measure: {kind: moments, times: [30, 45]}
realisations: 4000
