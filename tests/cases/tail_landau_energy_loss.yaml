# A muon loses energy in collisions with Rutherford's law 1/E², between 1 and R = 10⁴, drawn by
# inverting its distribution. One loss has the mean ln R/(1 − 1/R) and the mean square R. The total
# is compound Poisson, so its mean and variance are rt times these.
# right: mean at 1 = 184.2252 by exact, lna, deterministic
# right: mean at 1 = 184.2252 by jump
# right: sd at 1 = 447.2136 by exact, lna
# right: sd at 1 = 447.2136 by jump
model:
  parameters: {r: 20, R: 1e4}
  variables:
    loss: {start: 0}
  events:
    collision: {rate: r, draw: {u: "uniform(0, 1)"}, set: {loss: loss + 1/(1 - u*(1 - 1/R))}}
measure: {kind: moments, times: [1]}
