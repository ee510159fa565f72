# The mean is (a^2 - 1)^2 + 0.1 a^3 - 0.3 a + 2, whose lowest minimum is 1.8 at a = 1.
# right: optimum = 1 by exact
# right: optimum_value = 1.8 by exact
model:
  parameters: {a: 0}
  variables:
    x: {start: 0, drift: (a^2 - 1)^2 + 0.1*a^3 - 0.3*a + 2 - x, diffusion: 1}
along: {a: [-2, -1, 0, 0.5, 1.5, 2]}
optimum: {minimum: mean}
measure: {kind: stationary, duration: 100}
methods: [exact]
