# Forty holdings all gain or lose 0.025 together, 25 times a day. So their total takes fair steps of 1.
# It leaves the range from -5 to 15 after 5 × 15 steps on average, which is 3 days. It leaves above with the chance 5/20.
# A Brownian motion with the variance 25 a day has the same mean time and the same chance.
# right: mean_time = 3 by jump, sde
# right: exit_above = 0.25 by jump, sde
model:
  copies: 40
  variables: {x: {start: 0}}
  events:
    news: {rate: 25, shared_draw: {z: "choice(-0.025, 0.025)"}, set: {x: x + z}}
  observables: {book: sum(x)}
measure: {kind: first_passage, variable: book, below: -5, above: 15}
methods: [jump, sde]
realisations: 10000
