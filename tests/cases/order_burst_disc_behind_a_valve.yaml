# The valve empties the vessel at 1, and the pressure has no jumps, so the disc at 1.02 never bursts.
# right: mean of bursts at 50 = 0 by jump
model:
  variables:
    pressure: {drift: 1 - pressure, diffusion: 0.5}
    bursts: {integer: true}
  events:
    valve: {when: pressure >= 1, set: {pressure: 0}}
    disc: {when: pressure >= 1.02, set: {bursts: bursts + 1, pressure: 0}}
measure: {kind: moments, times: [50]}
realisations: 400
