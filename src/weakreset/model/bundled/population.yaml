# Births, deaths by competition, and catastrophes that kill each individual with
# probability s (Fig. 3).
parameters: {Omega: 1000, lambda: 0.1, s: 0.1}
variables:
  n: {start: 900, integer: true, absorb: {below: 0}}
events:
  birth: {rate: n, set: {n: n + 1}}
  death: {rate: n^2/Omega, set: {n: n - 1}}
  catastrophe:
    rate: lambda/s
    draw:
      killed: binomial(n, s)
    set: {n: n - killed}
