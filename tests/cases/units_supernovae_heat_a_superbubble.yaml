# Supernovae of energy E heat a bubble that cools in the time τ, in ergs and seconds. By Campbell's
# theorem the nth cumulant of its energy is rτEⁿ/n.
# right: mean = 5e+51 by jump, exact, lna
# right: variance = 2.5e+102 by jump, exact, lna, sde, fokker_planck
# right: skewness = 0.421637 by jump, exact
# right: kurtosis = 3.2 by jump, exact
model:
  parameters: {E: 1e51, r: 5e-13, tau: 1e13}
  variables:
    U: {start: 0, drift: -U/tau}
  events:
    supernova: {rate: r, set: {U: U + E}}
measure: {kind: stationary, duration: 4e15}
