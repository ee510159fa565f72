# This is a noisy leaky neuron in units of 1e-9. Siegert's formula gives the passage time 2.691651 ns, and the
# rate is r = 1/(T + 0.5) per ns. The balance of the drift and the resets gives a mean of 0.8(1 − 0.5r) − r.
# right: mean of v = 3.613555e-10 by jump
model:
  parameters: {tau: 1e-9, th: 1e-9}
  variables:
    v: {drift: (0.8*th - v)/tau, diffusion: 0.1*th^2/tau}
  events:
    spike: {when: v >= th, set: {v: 0}, pause: 0.5*tau}
measure: {kind: stationary, burn_in: 2e-8, duration: 2e-6}
