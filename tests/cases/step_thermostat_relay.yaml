# A relay heats or cools at unit speed, and flips at the rate K once the error has passed ±h. Each
# swing peaks at A = h + an exponential of mean 1/K. By renewal and reward, the nth even moment is
# E[A^(n+1)]/((n + 1) E[A]).
# right: variance = 0.0925198 by jump
# right: kurtosis = 1.81951 by jump
model:
  parameters: {h: 0.5, K: 40}
  variables:
    error: {start: "uniform(-h, h)", drift: relay}
    relay: {start: "choice(-1, 1)"}
  events:
    flip: {rate: K*step(relay*error - h), set: {relay: -relay}}
measure: {kind: stationary, variable: error, duration: 400, burn_in: 100}
methods: [jump]
realisations: 40
