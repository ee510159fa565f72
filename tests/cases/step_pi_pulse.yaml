# A short π pulse inverts an atom, which collisions quench. The mean Bloch vector obeys linear
# equations, integrated numerically across the pulse. The result is close to 2 exp(−g(t − t0)) − 1.
# right: mean of w at 8 = 0.409376 by exact, deterministic
# right: mean of w at 8 = 0.409376 by jump
model:
  parameters: {area: pi, t0: 7.3, width: 2e-4, g: 0.5}
  variables:
    v: {start: 0, drift: -w*area*exp(-(t - t0)^2/(2*width^2))/(width*sqrt(2*pi))}
    w: {start: -1, drift: v*area*exp(-(t - t0)^2/(2*width^2))/(width*sqrt(2*pi))}
  events:
    quench: {rate: g, set: {v: 0, w: -1}}
measure: {kind: moments, variable: w, times: [5, 8, 10]}
methods: [jump, exact, deterministic]
realisations: 2000
