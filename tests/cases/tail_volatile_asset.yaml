# A geometric Brownian motion is lognormal, with the mean exp(μt) and the sd exp(μt) √(exp(σ²t) −
# 1). Paths rarer than one in a million carry most of the mean.
# right: mean at 40 = 7.38906 by exact
# right: sd at 40 = 8.01973e+07 by exact
# right or withheld: mean at 40 = 7.38906 by jump
# right or withheld: sd at 40 = 8.01973e+07 by jump
# reason for jump: heavy_tail
model:
  parameters: {mu: 0.05, sigma: 0.9}
  variables:
    S: {start: 1, drift: mu*S, diffusion: sigma^2*S^2/2}
measure: {kind: moments, times: [1, 40]}
methods: [jump, exact]
budget: 0.1
