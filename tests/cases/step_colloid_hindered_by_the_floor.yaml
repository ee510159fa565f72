# A colloid settles on a floor, where lubrication cuts its diffusivity to D = h/(h + a). The Itô
# drift D' − D/l keeps Boltzmann's law, so the gap is exponential with the mean l = 1. The
# densities are averages of exp(−h) over their bins.
# right: mean = 1 by jump, exact
# right: variance = 1 by jump, exact
# right: density at 0.025 = 0.975412 by jump within 1%
# right: density at 0.125 = 0.882589 by jump within 1%
model:
  parameters: {a: 0.1, l: 1}
  variables:
    h: {start: exponential(l), drift: a/(h + a)^2 - h/((h + a)*l), diffusion: h/(h + a), reflect: {below: 0}}
measure: {kind: stationary, duration: 200, burn_in: 10, bins: {from: 0, to: 10, count: 200}}
methods: [jump, exact]
realisations: 100
