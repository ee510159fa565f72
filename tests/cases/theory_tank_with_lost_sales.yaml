# A plant fills a tank up to C, and exponential orders drain it down to empty at most. By level
# crossing, the shortfall s = C − stock has an atom P at 0 and the density P (r/p) exp(−(1/m − r/p)
# s) on 0 < s < C.
# right: mean = 3.50224 by jump, exact
# right: variance = 2.30832 by jump, exact
# right or withheld: mean = 3.50224 by lna
# reason for lna: no stable fixed point
model:
  parameters: {p: 1, r: 0.8, m: 1, C: 5}
  variables:
    stock: {start: C, drift: p, reflect: {below: 0, above: C}}
  events:
    order: {rate: r, draw: {q: exponential(m)}, set: {stock: stock - q}}
measure: {kind: stationary, duration: 1000, burn_in: 100}
