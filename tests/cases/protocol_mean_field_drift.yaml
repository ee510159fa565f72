# With a = <x²> and c = <xy>, and m = (a + 3c)/4, the balances are 2k(m − a) + 2 − ra = 0 and 2k(m − c) − 2rc = 0.
# right: variance of x = 0.666667 by jump
# right: variance of m = 0.333333 by jump
model:
  copies: 4
  parameters: {k: 2, r: 1}
  variables:
    x: {drift: k*(mean(x) - x), diffusion: 1}
  events:
    reset: {rate: r, hits: each, set: {x: 0}}
  observables: {m: mean(x)}
measure: {kind: stationary, variable: [x, m], burn_in: 20, duration: 400}
