# An exponential sine sweep drives a noisy low-pass filter of unit time constant. The mean is the
# integral of A exp(u − t) sin(ω0(exp(u) − 1)) over u up to t, by quadrature. The variance is D(1
# − exp(−2t)).
# right: mean at 1 = 3.64504 by jump, lna, deterministic within 0.5%
# right: mean at 4 = 0.162792 by jump, lna, deterministic within 0.5%
# right: sd at 4 = 0.00999832 by jump, lna
model:
  parameters: {A: 100, omega0: 20, D: 1e-4}
  variables:
    p: {start: 0, drift: A*sin(omega0*(exp(t) - 1)) - p, diffusion: D}
measure: {kind: moments, times: [1, 4]}
methods: [jump, lna, deterministic]
realisations: 300
