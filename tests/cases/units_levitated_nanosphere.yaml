# A silica sphere in optical tweezers, in SI units. Equipartition gives the variances kT/mω² for x
# and m kT for p.
# right: variance of x = 3.83514e-15 by jump, exact, lna
# right: variance of p = 1.24258e-38 by jump, exact, lna
model:
  parameters: {m: 3e-18, omega: 6e5, gamma: 1e5, kB: 1.380649e-23, T: 300}
  variables:
    x: {start: 0, drift: p/m}
    p: {start: 0, drift: -m*omega^2*x - gamma*p, diffusion: m*gamma*kB*T}
measure: {kind: stationary, duration: 4e-3}
methods: [jump, exact, lna]
