# A pond of depth 1 is pumped out at unit rate, and then stays empty. Its noise is switched off, with D = 0.
# Seepage is proportional to the depth. The depth is max(1 - t, 0), so the total seepage is 1/2 from t = 1 on.
# right: mean of seeped at 20 = 0.5 by jump, sde
model:
  parameters: {D: 0}
  variables:
    x: {start: 1, drift: -1, diffusion: D, reflect: {below: 0}}
    seeped: {drift: x}
measure: {kind: moments, times: [20], variable: [seeped]}
methods: [jump, sde]
realisations: 100
