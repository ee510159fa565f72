# Sisyphus friction fades for fast atoms, and only a weak Doppler friction ε holds them. The law of
# the momentum is (1 + p²)^(−1/2D) exp(−εp²/2D). Without ε the variance would not exist; with it all
# moments do, and follow by quadrature.
# right: variance = 78.4677 by exact
# right: kurtosis = 26137.8 by exact
model:
  parameters: {D: 0.4, eps: 1e-7}
  variables:
    p: {start: 0, drift: -p/(1 + p^2) - eps*p, diffusion: D}
measure: {kind: stationary, duration: 200, burn_in: 100}
realisations: 10
