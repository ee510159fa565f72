# A firm defaults when its value meets a debt that grows at the rate g. The log of their ratio is a
# Brownian motion that starts at d = ln(V0/K) and falls at ν = g − μ + σ²/2. The time is inverse
# Gaussian, with the mean d/ν.
# right: mean_time = 0.641166 by jump
model:
  parameters: {V0: 100, K: 95, mu: 0.02, sigma: 0.2, g: 0.08}
  variables:
    V: {start: V0, drift: mu*V, diffusion: sigma^2*V^2/2}
  observables: {equity: V - K*exp(g*t)}
measure: {kind: first_passage, variable: equity, below: 0, max_time: 500}
methods: [jump]
realisations: 40000
