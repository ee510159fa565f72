# With resets at unit rate, the backward equation is Bessel's, and the mean time to a disc of radius
# a is K₀(a)/K₀(1) − 1.
# right: mean_time = 15.682 by jump
model:
  variables: {x: {start: 1, diffusion: 1}, y: {diffusion: 1}}
  events: {reset: {rate: 1, set: {x: 1, y: 0}}}
  observables: {R: "sqrt(x^2 + y^2)"}
measure: {kind: first_passage, variable: R, below: 0.001}
methods: [jump]
realisations: 10000
