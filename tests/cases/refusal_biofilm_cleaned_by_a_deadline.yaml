# A biofilm grows exponentially, and is cleaned after a lognormal wait, but after two weeks at the latest. With S
# the survival of the wait, the k-th moment is the integral of exp(k g t) S(t) from 0 to 2, over that of S(t).
# right: mean = 1.421336 by exact
# right: variance = 0.1306969 by exact
model:
  parameters: {g: 0.5}
  variables:
    film: {start: 1, drift: g*film}
  events:
    clean: {wait: "min(lognormal(0, 0.5), 2)", set: {film: 1}}
measure: {kind: stationary, duration: 500, burn_in: 50}
methods: [exact]
