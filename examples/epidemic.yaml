# Epidemiology. With waning immunity, chance alone keeps a damped oscillation going.
model:
  parameters: {N: 20000, beta: 3, gamma: 1, waning: 0.05}
  variables:
    S: {start: N/4, integer: true}
    I: {start: N/40, integer: true}
  events:
    infection: {rate: beta*S*I/N, set: {S: S - 1, I: I + 1}}
    recovery: {rate: gamma*I, set: {I: I - 1}}
    relapse: {rate: waning*(N - S - I), set: {S: S + 1}}
start: fixed_point
measure:
  kind: spectrum
  variable: I
  bins: {from: 0.02, to: 1.2, count: 47}
