# Carriers decay singly and in pairs, so x = 1/(2 exp(t) - 1). A discharge empties the sample at the rate r.
# None has come with the chance q = exp(-r t). So the mean is q x, and the standard deviation is x sqrt(q (1 - q)).
# right: mean at 2 = 0.06567209 by exact
# right: sd at 2 = 0.0212975 by exact
# right or withheld: mean at 18 = 3.096024e-09 by exact
# right or withheld: sd at 18 = 3.740431e-09 by exact
# reason for exact: left out where it is not accurate
model:
  parameters: {r: 0.05}
  variables:
    x: {start: 1, drift: -x - x^2}
  events:
    discharge: {rate: r, set: {x: 0}}
measure: {kind: moments, times: [2, 18]}
methods: [exact]
