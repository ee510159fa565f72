# Wealth gains a wage, is spent at the rate k, and is multiplied by lognormal returns z. The moments
# obey m(n) = n m(n−1)/(nk − g(n)), with g(n) = r(E[z^n] − 1). In the diffusion approximation g(n) =
# rn E[z − 1] + rn(n − 1) E[(z − 1)²]/2. For n = 4, nk = 1.08 just exceeds g = 1.0544.
# right: mean = 4.46484 by exact
# right: variance = 6.11576 by exact
# right: skewness = 5.33002 by exact
# right: kurtosis = 983.49 by exact
# right: kurtosis = 35.25 by fokker_planck
model:
  parameters: {wage: 1, k: 0.27, r: 1, sigma: 0.3}
  variables:
    w: {start: 4, drift: wage - k*w}
  events:
    returns: {rate: r, draw: {z: "lognormal(0, sigma)"}, set: {w: z*w}}
measure: {kind: stationary, duration: 200}
methods: [exact, fokker_planck]
