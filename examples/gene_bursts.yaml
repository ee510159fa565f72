# Molecular biology. Proteins are made in bursts of mean size b, and decay one by one.
# Their number has a negative binomial law, with mean k b and variance k b (1 + b).
model:
  parameters: {k: 4, b: 5}
  variables:
    n: {start: 20, integer: true}
  events:
    burst:
      rate: k
      draw:
        trials: geometric(1/(1 + b))
      set: {n: n + trials - 1}
    decay: {rate: n, set: {n: n - 1}}
measure: {kind: stationary}
precision: 0.5%
methods: [jump, exact, fokker_planck, lna]
