# The mean of 5 copies has drift 1 and D = 0.2, so its stationary mean is 0.5 − D = 0.3. The spread about it grows
# as 2(1 − 1/5) times the age, whose mean is E[T²]/2E[T] = 0.7.
# right: mean of m = 0.3 by jump
# right: mean of spread = 1.12 by jump
model:
  copies: 5
  variables:
    x: {drift: 1, diffusion: 1}
  events:
    reset: {when: mean(x) >= 1, set: {x: 0}}
  observables: {m: mean(x), spread: mean((x - mean(x))^2)}
measure: {kind: stationary, variable: [m, spread], burn_in: 10, duration: 100}
realisations: 8000   # the spread has a long tail, and with fewer runs its mean is sometimes flagged
