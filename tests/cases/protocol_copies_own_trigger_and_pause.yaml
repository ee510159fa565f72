# Each copy takes a mean time of 1 to reach 1, and then rests for a mean time of 0.5. Itô's formula for x² and x³
# gives ∫x dt = (1 − 2D)/2 = 0.4 and ∫x² dt = (1 − 0.4·6D)/3 = 0.253333 in a cycle of length 1.5.
# right: mean of x = 0.2666667 by jump
# right: variance of x = 0.0977778 by jump
model:
  copies: 8
  variables:
    x: {drift: 1, diffusion: 0.1}
  events:
    spike: {when: x >= 1, hits: each, draw: {z: exponential(0.5)}, set: {x: 0}, pause: z}
measure: {kind: stationary, burn_in: 20, duration: 100}
