# The jobs have the moments 1, e⁴ and e¹², and the server is busy half the time. By Takács' recursion the backlog has
# the mean e⁴/2 and the variance e⁸/4 + e¹²/3. Jobs rarer than 10⁻¹² make up a seventh of e¹².
# right: mean = 27.29908 by exact
# right: variance = 54996.84 by exact
model:
  variables:
    backlog: {drift: -1, reflect: {below: 0}}
  events:
    job: {rate: 0.5, draw: {size: "lognormal(-2, 2)"}, set: {backlog: backlog + size}}
measure: {kind: stationary, duration: 20000}
methods: [exact]
