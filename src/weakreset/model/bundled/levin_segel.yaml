# Plankton psi and herbivores phi on a lattice. Each site's plankton has its own reset clock
# (Figs. 5 and S6).
parameters: {b: 0.5, d: 0.5, e: 0.5, p: 1, D_psi: 0.1, D_phi: 2.5, lambda: 0.1, s: 0.05}
lattice: [2048]
variables:
  psi: {start: 0.3, drift: psi*(b + e*psi - p*phi), hopping: D_psi}
  phi: {start: 0.5, drift: phi*(p*psi - d*phi), hopping: D_phi}
events:
  reset:
    rate: lambda/s
    set: {psi: (1 - s)*psi}
