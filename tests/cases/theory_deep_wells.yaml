# The density is proportional to exp((x²/2 − x⁴/4)/D), and its variance follows by quadrature.
# right: variance = 0.989672 by exact
# right or withheld: variance = 0.989672 by jump
# reason for jump: not_stationary
model:
  parameters: {D: 0.01}
  variables:
    x: {start: -1, drift: x - x^3, diffusion: D}
measure: {kind: stationary, duration: 1000}
budget: 0.1
