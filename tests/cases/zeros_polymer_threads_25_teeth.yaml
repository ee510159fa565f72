# A polymer is pulled through a pore over 25 teeth of a triangular potential. The mean time is the integral of g, where
# g' = 1 - a g and g(0) = 0, solved in closed form on each half tooth with the drift a = 5 or -3.
# right: mean_time = 32.90183 by exact, fokker_planck
model:
  variables:
    x: {start: 0, drift: 1 + 4*sign(sin(2*pi*x)), diffusion: 1, reflect: {below: 0}}
measure: {kind: first_passage, above: 25}
methods: [exact, fokker_planck]
