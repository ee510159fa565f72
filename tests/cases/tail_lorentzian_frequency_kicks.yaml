# Flips of distant spins kick a qubit's frequency by w tan θ, with θ uniform. Each kick is Cauchy,
# so the frequency has no variance. The mean of cos f is the characteristic function of a compound
# Poisson sum, exp(−rt(1 − exp(−w))).
# right or withheld: sd of f at 2 = inf by jump, exact, lna, sde, fokker_planck
# right: mean of echo at 2 = 0.564974 by jump
# right or withheld: mean of echo at 2 = 0.564974 by exact
# reason for jump: heavy_tail
# reason for exact: its solve did not converge
# reason for exact: left out where it is not accurate
# reason for lna: too heavy-tailed
# reason for fokker_planck: too heavy-tailed
# reason for sde: a run of it went wrong
model:
  parameters: {r: 3, w: 0.1}
  variables:
    f: {start: 0}
  events:
    flip: {rate: r, draw: {a: "uniform(-pi/2, pi/2)"}, set: {f: f + w*sin(a)/cos(a)}}
  observables: {echo: cos(f)}
measure: {kind: moments, variable: [f, echo], times: [2]}
budget: 0.1
