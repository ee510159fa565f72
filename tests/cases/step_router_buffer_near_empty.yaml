# A buffer drains at the speed c with a little jitter, and gets exponential bursts of mean 1. By
# Pollaczek and Khinchine its law has the Laplace transform (c − r)/(c + Ds − r/(1 + s)), a sum of
# two exponentials, here averaged over each bin. The mean is (D + r)/(c − r).
# right: mean = 1.04 by jump, exact
# right: density at 0.025 = 9.26501 by jump
# right: density at 0.075 = 0.964853 by jump
model:
  parameters: {c: 1, D: 0.02, r: 0.5}
  variables:
    x: {start: 1, drift: -c, diffusion: D, reflect: {below: 0}}
  events:
    burst: {rate: r, draw: {z: exponential(1)}, set: {x: x + z}}
measure: {kind: stationary, duration: 1000, burn_in: 100, bins: {from: 0, to: 20, count: 400}}
methods: [jump, exact]
realisations: 100
