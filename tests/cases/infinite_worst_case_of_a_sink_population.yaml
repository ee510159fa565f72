# A sink has dx = (10 - x) dt + sigma x dW. Its variance is 100 sigma^2/(2 - sigma^2), and infinite from sigma^2 = 2.
# So the largest variance over the sweep, which goes to sigma = 1.6, is infinite.
# right: variance at 1 = 100 by exact
# right: variance at 1.6 = inf by exact
# right: worst = inf by exact
model:
  parameters: {sigma: 0.5}
  variables:
    x: {start: 10, drift: 10 - x, diffusion: sigma^2*x^2/2}
along: {sigma: [0.2, 0.6, 1, 1.3, 1.6]}
measure: {kind: stationary}
derived: {worst: max(variance)}
methods: [exact]
