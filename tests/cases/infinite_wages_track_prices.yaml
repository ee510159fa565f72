# Prices inflate and wages are indexed to them. Both grow, but their gap obeys de = -k e dt + noise + shocks,
# with the mean rJ/k and the variance (Dp + Dw)/k + rJ^2/2k.
# right: mean of gap = 0.25 by exact, fokker_planck
# right: variance of gap = 0.1375 by exact, fokker_planck
model:
  parameters: {g: 0.02, k: 2, Dp: 0.1, Dw: 0.05, r: 1, J: 0.5}
  variables:
    price: {start: 100, drift: g*price, diffusion: Dp}
    wage: {start: 100, drift: g*price + k*(price - wage), diffusion: Dw}
  events:
    shock: {rate: r, set: {price: price + J}}
  observables: {gap: price - wage}
measure: {kind: stationary, variable: gap, duration: 50, burn_in: 10, bins: {from: -1.5, to: 2, count: 35}}
methods: [exact, fokker_planck]
