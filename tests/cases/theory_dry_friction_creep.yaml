# A shaken block is pulled just below its Coulomb friction. Its velocity has a two-sided exponential
# law with the scales a = D/(μ − F) and b = D/(μ + F), so the mean is a − b and the variance a² +
# b². Without noise it sticks.
# right: mean = 0.0947368 by exact
# right: variance = 0.0100277 by exact
# right or withheld: variance = 0.0100277 by lna
# right or withheld: mean = 0 by deterministic
# reason for lna: no stable fixed point
# reason for deterministic: no stable fixed point
model:
  parameters: {mu: 1, F: 0.9, D: 0.01}
  variables:
    v: {start: 0.5, drift: F - mu*sign(v), diffusion: D}
measure: {kind: stationary, duration: 200, burn_in: 50}
