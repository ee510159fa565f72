# Two copies diffuse, and at the rate 1 the smaller jumps onto the larger. The gap has D = 2 and is reset at the rate 1,
# so its mean size at the time t is √2 erf(√t). The centre gains half of the gap in each event, so its mean at t = 4
# is (3.5 erf(2) + 2 exp(−4)/√π)/√2. The start at 1e6 tests the origin.
# right: mean of gap at 4 = 1.407598 by jump
# right: mean of c at 4 = 2.477911 by jump
model:
  copies: 2
  variables: {x: {start: 1e6, diffusion: 1}}
  events:
    select: {rate: 1, hits: {smallest: x}, set: {x: max(x)}}
  observables: {gap: max(x) - min(x), c: mean(x) - 1e6}
measure: {kind: moments, times: [4], variable: [gap, c]}
realisations: 40000
