# Statistical physics. Each reset hits m of the N particles, chosen at random. Two particles are
# correlated only through the resets that hit both, so the covariance grows like m − 1.
model:
  parameters: {N: 20, D: 0.5, lambda: 1, s: 0.1}
  copies: N
  variables:
    x: {start: 0, diffusion: D}
  events:
    reset:
      rate: lambda/s*N/m
      hits: m
      set: {x: (1 - s)*x}
along: {m: [1, 4, 8, 12, 16, 20]}
measure: {kind: pair_covariance, of: x^2, average_over: [4, 24]}
methods: [jump, exact, sde, fokker_planck]
