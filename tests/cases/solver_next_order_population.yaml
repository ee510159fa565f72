# The population of Fig. 3, whose true skewness is −0.525.
# right: skewness = -0.534 by next_order within 0.5%
model: population
parameters: {lambda: 0.1, s: 0.1, Omega: 1000}
measure: {kind: stationary, duration: 200}
methods: [next_order]
