# A kick happens with the chance 1 − x. So J = −2 and B = s/2 at x = ½, and the variance is s/8.
# right: variance = 0.00125 by lna within 0.5%
model:
  parameters: {s: 0.01}
  variables:
    x: {start: 0.5, drift: -x}
  events:
    kick: {rate: 1/s, draw: {u: "uniform(0, 1)"}, set: {x: x + s*step(u - x)}}
measure: {kind: stationary, duration: 100}
