# A two-layer climate after CO₂ doubles. Both layers settle at F/λ, the deep one over 230 years. The
# variance solves Lyapunov's equation for the two layers.
# right: mean of T = 3.08333 by exact, lna
# right: variance of T = 0.00856169 by exact, lna
# right or flagged: mean of T = 3.08333 by jump
# reason for jump: not_stationary
model:
  parameters: {F: 3.7, lambda: 1.2, gamma: 0.7, C: 8, Cd: 100, D: 0.002}
  variables:
    T: {start: 0, drift: (F - lambda*T - gamma*(T - Td))/C, diffusion: D}
    Td: {start: 0, drift: gamma*(T - Td)/Cd}
measure: {kind: stationary, variable: T, burn_in: 50, duration: 30}
methods: [jump, exact, lna]
