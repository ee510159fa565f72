# A prompt-critical reactor is shut down by its own heat (Fuchs and Nordheim). With g² = a² + 2bP0
# and e = exp(−gt)(g + a)/(g − a), the power is 2g²e/(b(1 + e)²). This is averaged over the
# uniform initial power P0.
# right: mean of P at 0.11 = 1899.77 by jump
# right: sd of P at 0.11 = 81.089 by jump
# right: mean of P at 0.16 = 0.561718 by jump
model:
  parameters: {a: 200, b: 10}
  variables:
    P: {start: "uniform(1e-6, 2e-6)", drift: (a - b*E)*P}
    E: {start: 0, drift: P}
measure: {kind: moments, variable: P, times: [0.11, 0.16]}
methods: [jump]
realisations: 2000
