# Charges pass through shallow traps into deep ones, and each deep one doubles a leakage current. Their number is
# Poisson with the mean 10, so the current has the mean exp(10) and the variance exp(30) - exp(20).
# right: mean of leak = 22026.47 by exact
# right: variance of leak = 1.068599e+13 by exact
model:
  variables:
    shallow: {start: 2, integer: true}
    deep: {start: 10, integer: true}
  events:
    capture: {rate: 10, set: {shallow: shallow + 1}}
    sink: {rate: 5*shallow, set: {shallow: shallow - 1, deep: deep + 1}}
    escape: {rate: deep, set: {deep: deep - 1}}
  observables: {leak: 2^deep}
measure: {kind: stationary, variable: leak, duration: 100}
methods: [exact]
