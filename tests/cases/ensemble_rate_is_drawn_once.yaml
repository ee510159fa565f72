# A run keeps its rate of production for ever, so the flux of an ensemble that restarts says nothing of the mean time.
# That is the mean over both rates of τ(0) + … + τ(19), with τ(n) = (1 + nτ(n − 1))/rate.
# right or withheld: mean_time = 3852047.6 by weighted_ensemble
# reason for weighted_ensemble: runs keep a memory of their start
model:
  variables:
    n: {integer: true}
    production: {start: "choice(4, 6)", integer: true}
  events:
    birth: {rate: production, set: {n: n + 1}}
    death: {rate: n, set: {n: n - 1}}
measure: {kind: first_passage, variable: n, above: 20}
methods: [weighted_ensemble]
realisations: 16
