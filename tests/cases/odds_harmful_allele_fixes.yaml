# A harmful allele drifts in a population of N diploids. Its drift over its diffusion is -4Ns, so the scale density
# is exp(4Ns x). It fixes with Kimura's chance (exp(4Ns p) - 1)/(exp(4Ns) - 1), where 4Ns = 40 and p = 0.01.
# right: exit_above = 2.089446e-18 by exact, fokker_planck
model:
  parameters: {N: 1000, s: 0.01}
  variables:
    p: {start: 0.01, drift: -s*p*(1 - p), diffusion: p*(1 - p)/(4*N)}
measure: {kind: first_passage, below: 0, above: 1}
methods: [exact, fokker_planck]
