# Admissions come at 5 + 1.5 cos(w t) a day, with w = 2 pi/365, and stays are exponential with the mean 5. Averaged
# over the year, the autocovariance is 25 exp(-lag/5) + cos(w lag) 1.5^2/(2 (0.04 + w^2)).
# right: autocovariance at 0 = 52.91818 by jump
# right: autocovariance at 7 = 33.88066 by jump
# right: autocovariance at 180 = -27.89233 by jump
# right: correlation at 30 = 0.4599425 by jump
model:
  variables:
    n: {start: 25, integer: true}
  events:
    admit: {rate: 5 + 1.5*cos(2*pi*t/365), set: {n: n + 1}}
    leave: {rate: n/5, set: {n: n - 1}}
measure: {kind: autocorrelation, lags: [0, 1, 7, 30, 180]}
derived: {correlation: "autocovariance/at(autocovariance, 0)"}
