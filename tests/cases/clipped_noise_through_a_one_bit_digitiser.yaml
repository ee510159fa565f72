# A one-bit digitiser keeps the sign of a noise whose correlation is exp(-|τ|).
# By Van Vleck's law the output has the autocovariance (2/π) arcsin(exp(-|τ|)). Its spectrum falls as ω^(-3/2).
# The values are its Fourier transform, averaged over the bins from 2 to 4, from 14 to 16 and from 18 to 20.
# right: spectrum of bit at 3 = 0.210365 by jump, sde
# right: spectrum of bit at 15 = 0.0191484 by jump, sde
# right: spectrum of bit at 19 = 0.0134670 by jump, sde
model:
  variables: {x: {drift: -x, diffusion: 1}}
  observables: {bit: sign(x)}
measure: {kind: spectrum, variable: [bit], duration: 200, bins: {from: 2, to: 20, count: 9}}
methods: [jump, sde]
realisations: 2000
