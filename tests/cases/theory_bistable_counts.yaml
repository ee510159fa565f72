# Schlögl's reactions have the law p(n + 1)/p(n) = up(n)/down(n + 1), with a second peak at 570.
# right: mean = 454.861 by exact
# right or withheld: mean = 454.861 by jump
# reason for jump: not_stationary
model:
  parameters: {c1: 0.03, c2: 1e-4, c3: 200, c4: 3.5}
  variables:
    n: {start: 85, integer: true}
  events:
    up: {rate: c1/2*n*(n - 1) + c3, set: {n: n + 1}}
    down: {rate: c2/6*n*(n - 1)*(n - 2) + c4*n, set: {n: n - 1}}
measure: {kind: stationary, duration: 100}
budget: 0.1
