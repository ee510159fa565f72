# A firm may never default, so runs cannot wait for it. ln V drifts at mu - sigma^2/2, and the method
# of images gives the chance that it has stayed above ln 60.
# right: survival at 5 = 0.832705 by jump
# right: survival at 10 = 0.7283847 by jump
model:
  parameters: {mu: 0.05, sigma: 0.2}
  variables:
    V: {start: 100, drift: mu*V, diffusion: sigma^2*V^2/2}
measure: {kind: first_passage, below: 60, times: [1, 5, 10]}
methods: [jump]
