# Four accounts get independent shocks whose amplitude is their mean m. So m is a geometric Brownian motion with the
# variance rate 1/4, and the mean of log m is -t/8.
# right: mean of growth at 32 = -4 by jump
model:
  copies: 4
  variables:
    x: {start: 1, diffusion: 0.5*mean(x)^2}
  observables: {growth: log(abs(mean(x)))}
measure: {kind: moments, times: [32], variable: [growth]}
methods: [jump]
realisations: 8000
