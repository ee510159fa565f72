# A faded radio signal has a gamma law of shape m and mean P0, in watts, and is read in dBm. The
# logarithm of a gamma variate has the mean ψ(m) + ln(P0/m), and its higher cumulants are the
# derivatives of ψ at m.
# right: mean of dBm = -100.7636 by jump within 0.01%
# right: variance of dBm = 7.448918 by jump
# right: mean of dBm = -100.7636 by exact
# right: variance of dBm = 7.448918 by exact
# right: skewness of dBm = -0.6209472 by jump, exact
model:
  parameters: {P0: 1e-13, m: 3, k: 200}
  variables:
    P: {start: P0, drift: k*(P0 - P), diffusion: k*P0*P/m}
  observables: {dBm: 10*log(P/1e-3)/log(10)}
measure: {kind: stationary, variable: dBm, duration: 2}
