# An energy balance with ice-albedo feedback has a frozen state near 248 K, where it starts, and a
# warm one near 288 K, which holds almost all of the weight. The density is exp(∫drift dT/D), and
# its moments follow by quadrature.
# right: mean = 288.427 by exact
# right: variance = 1.50818 by exact
# right or flagged: mean = 288.427 by lna within 0.1%
# reason for lna: invalid
model:
  parameters: {Q: 342, eps: 0.61, sb: 5.67e-8, C: 10, D: 0.5}
  variables:
    T: {start: 248, drift: (Q*(0.54 + 0.16*tanh((T - 265)/5)) - eps*sb*T^4)/C, diffusion: D}
measure: {kind: stationary, duration: 1000}
methods: [exact, lna]
