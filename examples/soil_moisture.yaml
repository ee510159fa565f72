# Hydrology. Soil dries steadily, and is wetted by showers that come and go with the seasons.
# What would take it beyond saturation runs off.
model:
  parameters: {drying: 0.04, showers: 0.25, depth: 0.07, year: 365}
  variables:
    moisture: {start: 0.4, drift: -drying*moisture, reflect: {above: 1}}
  events:
    shower:
      rate: showers*(1 + 0.7*sin(2*pi*t/year))
      draw:
        rain: exponential(depth)
      set: {moisture: moisture + rain}
measure: {kind: distribution, times: [year/4, 3*year/4], bins: {from: 0, to: 1, count: 40}}
methods: [jump, sde, lna]
precision: 2%
