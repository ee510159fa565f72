# Each use of a word breeds more at the rate b, and at the rate r a new word takes its place. The
# count has Yule's law, with the tail exponent r/b = 1.8. Its mean is r/(r − b), and its variance
# does not exist, since 2b > r.
# right: mean = 2.25 by exact
# right: variance = inf by exact
# right or withheld: mean = 2.25 by jump
# right or withheld: variance = inf by jump
# reason for jump: heavy_tail
model:
  parameters: {b: 1, r: 1.8}
  variables:
    n: {start: 1, integer: true}
  events:
    reuse: {rate: b*n, set: {n: n + 1}}
    replace: {rate: r, set: {n: 1}}
measure: {kind: stationary, duration: 200}
methods: [jump, exact]
budget: 0.1
