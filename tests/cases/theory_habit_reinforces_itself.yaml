# A person picks an option with the chance x, and each choice moves x a share a towards what was
# picked. So x is a martingale, E[x(1 − x)] decays at the rate ra², and the variance is x0(1 − x0)(1
# − exp(−ra²t)), also in the diffusion approximation. Linear noise gives ra² x0(1 − x0) t.
# right: mean at 30 = 0.3 by jump
# right: sd at 30 = 0.383079 by jump
# right: mean at 30 = 0.3 by exact, fokker_planck, lna, deterministic
# right: sd at 30 = 0.383079 by exact, fokker_planck
# right: sd at 2 = 0.129615 by lna
model:
  parameters: {a: 0.2, r: 1}
  variables:
    x: {start: 0.3}
  events:
    choose: {rate: r, draw: {u: "uniform(0, 1)"}, set: {x: x + a*(step(x - u) - x)}}
measure: {kind: moments, times: [2, 30]}
realisations: 4000
