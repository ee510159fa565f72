# A geometric draw with p = 1 is always 1, so n rises at the rate 10. Going from n to n + 1 takes
# τ(n) = (1 + nτ(n − 1))/10, and the passage takes τ(5) + … + τ(14).
# right: mean_time = 6.149244 by jump, exact
model:
  parameters: {p: 1}
  variables:
    n: {start: 5, integer: true}
  events:
    leak: {rate: 5, set: {n: n + 1}}
    burst: {rate: 5, draw: {size: geometric(p)}, set: {n: n + size}}
    loss: {rate: n, set: {n: n - 1}}
measure: {kind: first_passage, above: 15}
methods: [jump, exact]
