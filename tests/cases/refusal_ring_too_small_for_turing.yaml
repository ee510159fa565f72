# An activator and an inhibitor on a ring of six cells. Turing's band is 0.1 < 2 - 2 cos k < 0.25, and the ring has
# only 0, 1, 3 and 4, so it is stable. The variances are the means of Lyapunov's solutions over its six modes.
# right: variance of u = 0.01544358 by lna
# right: variance of v = 0.005238281 by lna
model:
  lattice: [6]
  variables:
    u: {start: 0, drift: u - 2*v, diffusion: 0.01, hopping: 2}
    v: {start: 0, drift: 2*u - 3*v, diffusion: 0.01, hopping: 20}
measure: {kind: stationary, duration: 200, burn_in: 20}
methods: [lna]
