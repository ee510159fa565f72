# A grain sinks at the speed 1 onto a floor, with D = 1/2. Its modes form a continuum, with the rates (1 + k^2)/2.
# The autocovariance is (4/pi) times the integral of k^2 exp(-(1 + k^2) t/2)/(1 + k^2)^3 over k > 0.
# That is ((1 - 2t - t^2) Q + (1 + t) sqrt(t) f)/2, for the normal tail Q and density f at sqrt(t).
# right: autocovariance at 1 = 0.08331547 by exact, fokker_planck
# right: autocovariance at 10 = 0.0001812991 by exact, fokker_planck
# right: autocovariance at 30 = 2.295924e-09 by exact, fokker_planck
model:
  variables:
    z: {start: 0.5, drift: -1, diffusion: 0.5, reflect: {below: 0}}
measure: {kind: autocorrelation, duration: 2000, lags: [0, 1, 10, 30]}
methods: [exact, fokker_planck]
