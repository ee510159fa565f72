# Brown's equation for z = cos θ of a magnetic grain, with a barrier of 30 kT. The mean time to the
# equator is the integral of 2 exp(σ(z² − y²))/(1 − y²) over y < z < 1 and 0 < y < 0.98, by
# quadrature. The law is exponential to many digits, so the sd equals the mean.
# right: mean_time = 5.96807e+10 by exact, fokker_planck
# right: sd_time = 5.96807e+10 by exact, fokker_planck
model:
  parameters: {sigma: 30}
  variables:
    z: {start: 0.98, drift: sigma*z*(1 - z^2) - z, diffusion: (1 - z^2)/2, reflect: {above: 1}}
measure: {kind: first_passage, below: 0}
methods: [exact, fokker_planck]
