# Two oscillators get the same pulses of random phase. In the diffusion limit their difference d has the variance rate
# r s^2 (1 - cos d), so by Ito's rule the mean of log|sin(d/2)| is -log(2) - r s^2 t/4 from uniform starts.
# right: mean of closeness at 4 = -1.693147 by sde
model:
  parameters: {r: 100, s: 0.1}
  copies: 2
  variables:
    x: {start: "uniform(0, 2*pi)"}
  events:
    pulse: {rate: r, shared_draw: {z: "uniform(0, 2*pi)"}, set: {x: x + s*(sin(z)*cos(x) - cos(z)*sin(x))}}
  observables: {closeness: log(abs(sin((max(x) - min(x))/2)))}
measure: {kind: moments, times: [4], variable: [closeness]}
methods: [sde]
realisations: 5000
