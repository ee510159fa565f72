# A telecom laser, in hertz, under a servo that saturates. The density is cosh((f − f0)/w) to the
# power −gw/D = −2: a logistic law, with the variance π²w²/12 and the kurtosis 21/5.
# right: variance = 8.22467e+09 by jump, exact
# right: kurtosis = 4.2 by jump, exact
model:
  parameters: {f0: 1.934e14, w: 1e5, g: 2e9, D: 1e14}
  variables:
    f: {start: f0, drift: -g*tanh((f - f0)/w), diffusion: D}
measure: {kind: stationary, duration: 0.1}
methods: [jump, exact]
