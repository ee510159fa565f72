# A 10 MHz crystal makes exponential jumps of a millihertz, and relaxes. The excess over f0 has a
# gamma law of shape rτ = 2 and scale a: the variance is 2a², the skewness √2 and the kurtosis 6.
# right: variance = 2e-06 by jump, exact, lna
# right: skewness = 1.41421 by jump, exact
# right: kurtosis = 6 by exact
model:
  parameters: {f0: 1e7, a: 1e-3, tau: 500, r: 0.004}
  variables:
    f: {start: f0, drift: -(f - f0)/tau}
  events:
    hop: {rate: r, draw: {z: exponential(a)}, set: {f: f + z}}
measure: {kind: stationary, duration: 1e6}
methods: [jump, exact, lna]
