# The variance V obeys V′ = 2D − 2ktV, which was integrated by quadrature.
# right: sd at 10 = 0.317030 by jump, exact
model:
  parameters: {k: 1, D: 1}
  variables:
    x: {start: 0, drift: -k*t*x, diffusion: D}
measure: {kind: moments, times: [1, 5, 10]}
