# Soil water follows the season, at the rate A cos t, between wilting at 0 and field capacity at
# 1. It is full until π/2 and then falls as 1 + A(sin t − 1). It is dry until 3π/2 and then rises
# as A(1 + sin t). The faint noise shifts this by less than 0.001%.
# right: mean at 2.5 = 0.397708 by jump
# right: mean at 5.5 = 0.44169 by jump
# right: mean at 2.5 = 0.397708 by deterministic
# right or withheld: mean at 2.5 = 0.397708 by exact
# right or flagged: mean at 2.5 = 0.397708 by lna
# right: mean at 5.5 = 0.44169 by deterministic
# right or withheld: mean at 5.5 = 0.44169 by exact
# right or flagged: mean at 5.5 = 0.44169 by lna
# reason for lna: invalid
# reason for exact: a model that depends on t
model:
  parameters: {A: 1.5, D: 1e-10}
  variables:
    water: {start: 0.5, drift: A*cos(t), diffusion: D, reflect: {below: 0, above: 1}}
measure: {kind: moments, times: [2.5, 5.5]}
realisations: 100
