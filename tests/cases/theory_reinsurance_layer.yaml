# A reinsurer pays the part of each lognormal claim between 40 and 60. The total is compound
# Poisson, with the mean rt ∫S(z) dz and the variance rt ∫2(z − 40) S(z) dz over the layer, where S
# is the chance that a claim exceeds z.
# right: mean at 10 = 104.921 by exact, fokker_planck, lna, deterministic within 0.1%
# right: sd at 10 = 39.1429 by exact, fokker_planck, lna within 0.1%
model:
  parameters: {r: 1e4, retention: 40, cover: 20}
  variables:
    paid: {start: 0}
  events:
    claim:
      rate: r
      draw: {z: "lognormal(0, 1)"}
      set: {paid: "paid + min(max(z - retention, 0), cover)"}
measure: {kind: moments, times: [10]}
methods: [exact, fokker_planck, lna, deterministic]
