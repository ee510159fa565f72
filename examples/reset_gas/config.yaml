# N diffusing particles that are all reset together, after Biroli, Larralde, Majumdar and Schehr,
# Phys. Rev. Lett. 130, 207101 (2023). A time u after a reset they are independent and Gaussian,
# with the variance 2Du. Each formula averages over u, whose law is r exp(-ru).
seed: 1

studies:
  density:
    model: gas.yaml
    curves: {r: [0.25, 1, 4]}
    measure: {kind: stationary, variable: x, bins: {from: -6, to: 6, count: 48}}
    methods: [jump, exact]
    realisations: 200
    formulas:
      density: sqrt(r/D)/2*exp(-sqrt(r/D)*abs(x))
      variance: 2*D/r
  farthest:
    model: gas.yaml
    curves: {N: [10, 100, 1000]}
    measure: {kind: stationary, variable: M, duration: 100, bins: {from: 0, to: 12, count: 30}}
    methods: [jump]
    realisations: 400
    formulas:
      # The largest of N Gaussians has the cumulative law Φ^N.
      density:
        - is: >-
            integral(r*exp(-r*u)*N*(1 - erfc(M/sqrt(4*D*u))/2)^(N - 1)
            *exp(-M^2/(4*D*u))/sqrt(4*pi*D*u), u, 0, inf)
          label: any N
        # For large N it is sharp, at sqrt(4Du ln N).
        - {is: r*M/(2*D*log(N))*exp(-r*M^2/(4*D*log(N))), approximate: true, label: large N}
  gap:
    model: gas.yaml
    curves: {N: [10, 100, 1000]}
    measure: {kind: stationary, variable: gap, duration: 100, bins: {from: 0, to: 2, count: 20}}
    methods: [jump]
    realisations: 400
    formulas:
      # For large N the first gap is exponential, with the mean sqrt(Du/ln N).
      density:
        is: integral(r*exp(-r*u - gap*sqrt(log(N)/(D*u)))*sqrt(log(N)/(D*u)), u, 0, inf)
        approximate: true
        label: large N

figures:
  density_law:
    caption: The density at three rates of resetting (a) falls on one curve (b).
    panels:
      - {study: density, methods: [jump, formula], yscale: log, ylim: [1e-3, 2], legend: above}
      - layers:
          - {study: density, methods: jump, x: x*sqrt(r/D), y: y*sqrt(D/r)}
          - {formula: exp(-abs(x))/2, label: '$e^{-|z|}/2$'}
        xlabel: $z = x\sqrt{r/D}$
        ylabel: $P(z)$
        xlim: [-6, 6]
        yscale: log
        ylim: [1e-3, 2]
  farthest_law:
    caption: The farthest particle nears its limit law, but only as 1/ln N. The inset is not rescaled.
    panels:
      - layers:
          - {study: farthest, methods: jump, x: x/sqrt(4*D*log(N)/r), y: y*sqrt(4*D*log(N)/r)}
          - {formula: 2*x*exp(-x^2), label: '$2ze^{-z^2}$'}
        xlabel: $z = M/\sqrt{4D\ln N/r}$
        ylabel: $P(z)$
        xlim: [0, 3]
        inset: {study: farthest, methods: jump, ylabel: $P(M)$}
  gap_law:
    caption: The gap between the two farthest particles, and its limit law.
    panels:
      - layers:
          - {study: gap, methods: jump, x: x*sqrt(r*log(N)/D), y: y/sqrt(r*log(N)/D)}
          - {formula: "2*integral(exp(-u^2 - x/u), u, 0, inf)", label: large $N$}
        xlabel: $z = (M_1 - M_2)\sqrt{r\ln N/D}$
        ylabel: $P(z)$
        yscale: log

checks:
  studies: [density, farthest, gap]

numbers:
  Variance: {study: density, method: jump, quantity: variance, with: {r: 1}}
  Farthest: {study: farthest, method: jump, quantity: mean, with: {N: 1000}}
  FirstGap: {study: gap, method: jump, quantity: mean, with: {N: 1000}}

presets:
  smoke: {scale: 0.25}
