# This is the immigration and death model of the DSMTS, which is set to 50 at t = 25. Times count from the end of a
# burn-in of 10, so the event is at 15. Five units later the law is binomial(50, p) plus Poisson(10(1 − p)), with
# p = exp(−0.5). The count at the time 14 is Poisson with the mean 10(1 − exp(−2.4)).
# right: mean at 14 = 9.092820 by jump
# right: mean at 15 = 50 by jump
# right: mean at 20 = 34.261226 by jump
# right: sd at 20 = 3.983372 by jump
model:
  variables: {n: {integer: true}}
  events:
    arrive: {rate: 1, set: {n: n + 1}}
    die: {rate: 0.1*n, set: {n: n - 1}}
    refill: {at: 25, set: {n: 50}}
measure: {kind: moments, burn_in: 10, times: [14, 15, 20]}
realisations: 10000
