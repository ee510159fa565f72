# A neutron slows at unit speed in lethargy u, through one narrow resonance. A capture sends u below
# the lower threshold. It escapes with the chance exp(−A), and the mean time is the integral of the
# survival exp(−A Φ((u − u0)/w)) from 0 to 10.
# right: exit_above = 0.496585 by exact
# right: mean_time = 8.17251 by exact
model:
  parameters: {A: 0.7, u0: 6.37, w: 0.001}
  variables:
    u: {start: 0, drift: 1}
  events:
    capture: {rate: A*exp(-(u - u0)^2/(2*w^2))/(w*sqrt(2*pi)), set: {u: -2}}
measure: {kind: first_passage, below: -1, above: 10}
methods: [exact]
