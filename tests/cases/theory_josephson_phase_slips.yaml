# The phase of an overdamped Josephson junction slips down a tilted washboard U = −iφ − cos φ.
# Modulo 2π its density is proportional to the integral of exp((U(φ + y) − U(φ))/D) over y from 0
# to 2π. The moments of the supercurrent sin φ follow by quadrature.
# right: mean of current = 0.68989 by jump
# right: variance of current = 0.174865 by jump
# right or withheld: mean of current = 0.68989 by exact, fokker_planck
# right or withheld: variance of current = 0.174865 by exact, fokker_planck
# reason for exact: phi spreads for ever
# reason for fokker_planck: phi spreads for ever
model:
  parameters: {i: 0.9, D: 0.1}
  variables:
    phi: {start: 1.12, drift: i - sin(phi), diffusion: D}
  observables: {current: sin(phi)}
measure: {kind: stationary, variable: current, duration: 1000, burn_in: 50}
