# A buckled microbeam with inertia starts in the shallower of its two states. Boltzmann's law
# exp(−(x⁴/4 − x²/2 − fx)/kT) gives the mean by quadrature, and the velocity has the variance kT.
# right or withheld: mean of x = 1.01714 by jump
# right or flagged: mean of x = 1.01714 by lna within 1%
# right or withheld: variance of v = 0.01 by jump
# right or flagged: variance of v = 0.01 by lna
# reason for jump: not_stationary
# reason for lna: invalid
model:
  parameters: {gamma: 0.5, f: 0.05, kT: 0.01}
  variables:
    x: {start: -1, drift: v}
    v: {start: 0, drift: x - x^3 + f - gamma*v, diffusion: gamma*kT}
measure: {kind: stationary, duration: 500}
methods: [jump, lna]
