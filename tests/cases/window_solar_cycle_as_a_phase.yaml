# The upper air relaxes in a day towards A cos φ, where the phase φ of the solar cycle turns in 4000
# days and wanders a little. In the stationary state the phase is uniform. So the mean is 0, and the
# variance is D/k + ½A²k(k + d)/((k + d)² + ω²). A month shows only one phase.
# right: mean of x = 0 by jump
# right: variance of x = 2.999975 by jump
model:
  parameters: {k: 1, A: 2, D: 1, w: 2*pi/4000, d: 1e-5}
  variables:
    x: {start: 0, drift: k*(A*cos(phi) - x), diffusion: D}
    phi: {start: 0, drift: w, diffusion: d}
measure: {kind: stationary, variable: x, duration: 30}
precision: {mean: 3%}
