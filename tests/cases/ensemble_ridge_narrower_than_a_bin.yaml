# The potential is U = x²/2 plus a Gaussian ridge of the height 6 at x = 5. The mean time is the double integral of
# exp(U(y) − U(z)) over z < y.
# right: mean_time = 1.567684e+07 by exact
# right or withheld: mean_time = 1.567684e+07 by weighted_ensemble
# reason for weighted_ensemble: half steps show
model:
  parameters: {height: 6, width: 0.05}
  variables:
    x: {drift: height*(x - 5)/width^2*exp(-((x - 5)/width)^2/2) - x, diffusion: 1}
measure: {kind: first_passage, above: 5.3}
methods: [weighted_ensemble, exact]
