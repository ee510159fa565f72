# A pond gains rain minus evaporation, a parabola in time that is positive from day 170 to day 230. It cannot fall below empty.
# So it stays dry until day 170. With u = t - 200, its depth on day 240 is the change of u - u^3/2700 from -30 to 40.
# right: mean at 240 = 36.2963 by deterministic
model:
  variables:
    depth: {start: 0, drift: 1 - ((t - 200)/30)^2, reflect: {below: 0}}
measure: {kind: moments, times: [240]}
methods: [deterministic]
