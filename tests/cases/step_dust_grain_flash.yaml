# A rare photon heats a grain to Th, and it cools as T⁴. At the time a after the last photon T =
# (Th⁻³ + 3ca)^(−1/3). Average over the exponential law of a; with the chance exp(−rt) there was no
# photon, and T = (1 + 3ct)^(−1/3).
# right: mean at 5 = 0.417542 by jump
model:
  parameters: {c: 1, Th: 40, r: 0.02}
  variables:
    T: {start: 1, drift: -c*T^4}
  events:
    photon: {rate: r, set: {T: Th}}
measure: {kind: moments, times: [5]}
methods: [jump]
realisations: 20000
