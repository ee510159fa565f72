# A laser is swept through a line at t = 300. Atoms pass at the rate r, each with a normal Doppler shift v.
# Each adds 1/cosh(t - 300 - v)^2 to the signal. Over time this integrates to 2, and its square to 4/3, whatever v is.
# By Campbell's theorem the final mean is 2r, and the variance is 4r/3.
# right: mean at 500 = 100 by exact, fokker_planck, lna, deterministic
# right: sd at 500 = 8.164966 by exact, fokker_planck, lna
model:
  parameters: {r: 50}
  variables:
    signal: {start: 0}
  events:
    atom: {rate: r, draw: {v: "normal(0, 0.5)"}, set: {signal: signal + 1/cosh(t - 300 - v)^2}}
measure: {kind: moments, times: [500]}
methods: [exact, fokker_planck, lna, deterministic]
