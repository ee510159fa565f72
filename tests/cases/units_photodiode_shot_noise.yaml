# Each photoelectron gives a pulse of current of area e that decays in 1 ns, in amperes and seconds.
# By Campbell's theorem the spectrum is r e²/(1 + ω²τ²), here averaged over the bin.
# right: spectrum at 750000000 = 3.30297e-29 by jump, lna within 3%
# right: spectrum at 3750000000 = 3.42061e-30 by jump, lna within 3%
model:
  parameters: {r: 2e9, e: 1.602e-19, tau: 1e-9}
  variables:
    i: {start: r*e, drift: -i/tau}
  events:
    photon: {rate: r, set: {i: i + e/tau}}
measure: {kind: spectrum, duration: 5e-7, bins: {from: 0, to: 5e9, count: 10}}
methods: [jump, lna]
