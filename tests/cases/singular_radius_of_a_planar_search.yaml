# The distance r of a planar Brownian searcher from the origin has the drift D/r, and is reset to 0.5 at the rate 1.
# Itô's formula gives d⟨r²⟩/dt = 4D + 0.25 − ⟨r²⟩, so ⟨r²⟩ = 0.25 + 4(1 − exp(−t)) for D = 1.
# right: mean of square at 2 = 3.708659 by jump
model:
  variables:
    r: {start: 0.5, drift: 1/r, diffusion: 1, reflect: {below: 0}}
  events:
    home: {rate: 1, set: {r: 0.5}}
  observables: {square: r^2}
measure: {kind: moments, times: [2], variable: [square]}
methods: [jump]
realisations: 8000
