# A small paper on diffusion with resetting. Change anything here, and only what depends on it runs
# again.
seed: 1

studies:
  law:
    model: searcher.yaml
    curves: {r: [0.5, 2]}
    measure: {kind: stationary, bins: {from: -5, to: 7, count: 48}}
    methods: [jump, exact]
    formulas:
      density: sqrt(r/D)/2*exp(-sqrt(r/D)*abs(x - x0))
      variance: 2*D/r
  search:
    model: searcher.yaml
    along: {r: [0.25, 0.5, 1, 2, 4, 8]}
    measure: {kind: first_passage, below: 0}
    methods: [jump, exact]
    precision: 2%
    formulas:
      mean_time: (exp(x0*sqrt(r/D)) - 1)/r

figures:
  fig1:
    caption: The stationary density (a), and the mean time to find a target at 0 (b).
    panels:
      - {study: law, quantity: density, methods: [jump, formula], ylabel: $P(x)$}
      - {study: search, quantity: mean_time, methods: [jump, formula], xscale: log}
  fig2:
    caption: At the best rate, the standard deviation of the search time equals its mean.
    studies: [search]
    script: scripts/fig2.py

checks:
  studies: [law, search]
  scripts: [scripts/claims.py]

numbers:
  SearchTime: {study: search, method: exact, quantity: mean_time, at: 2, digits: 4}
  SearchTimeSimulated: {study: search, method: jump, quantity: mean_time, at: 2}
  Variance: {study: law, method: jump, quantity: variance, with: {r: 2}}
