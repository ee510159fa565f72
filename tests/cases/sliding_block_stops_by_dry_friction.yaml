# A block launched at the speed 3 is slowed at unit rate by dry friction. It stops at t = 3 after the distance 3^2/2,
# and stays there.
# right: mean of x at 2 = 4 by deterministic
# right: mean of x at 5 = 4.5 by deterministic
model:
  variables:
    x: {start: 0, drift: v}
    v: {start: 3, drift: -sign(v), diffusion: 0.01}
measure: {kind: moments, variable: x, times: [2, 5]}
methods: [deterministic]
