# A leaky neuron is driven exactly at rheobase, so x = 1 − exp(−a) never reaches the threshold by itself. Each synaptic kick
# makes one spike, and the count is Poisson with the mean 0.04t.
# right: mean of spikes at 100 = 4 by jump
model:
  variables:
    x: {drift: 1 - x}
    spikes: {integer: true}
  events:
    kick: {rate: 0.04, set: {x: x + 1.5}}
    spike: {when: x >= 1, set: {x: 0, spikes: spikes + 1}}
measure: {kind: moments, times: [100], variable: [spikes]}
methods: [jump]
realisations: 1000
