# A policy pays 1, 4, 14, 44 or 144 by the category of each storm, whose wind is Weibull. The total is compound
# Poisson, with the mean rt E[pay] and the variance rt E[pay^2], from P(wind > w) = exp(-(w/30)^2).
# right: mean at 10 = 49.01374 by exact, lna
# right: sd at 10 = 52.16455 by exact, lna
model:
  variables:
    paid: {start: 0}
  events:
    storm:
      rate: 2
      draw: {w: "weibull(2, 30)"}
      set: {paid: paid + step(w - 33) + 3*step(w - 43) + 10*step(w - 50) + 30*step(w - 58) + 100*step(w - 70)}
measure: {kind: moments, times: [10]}
methods: [exact, lna]
