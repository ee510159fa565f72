# The relaxation oscillation of a laser has the spectrum 2D/((ω0² − ω²)² + γ²ω²), here averaged over
# the bin from 20 to 30. Its peak lies at ω0 = 100, above π/every.
# right or flagged: spectrum at 25 = 2.28097e-08 by jump within 5%
# reason for jump: aliased
model:
  parameters: {omega0: 100, gamma: 4, D: 1}
  variables:
    intensity: {start: 0, drift: gain}
    gain: {start: 0, drift: -omega0^2*intensity - gamma*gain, diffusion: D}
measure: {kind: spectrum, variable: intensity, duration: 50, every: 0.05, bins: {from: 0, to: 60, count: 6}}
methods: [jump]
