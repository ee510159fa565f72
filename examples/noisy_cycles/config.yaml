# Predator–prey cycles from demographic noise, after McKane and Newman, Phys. Rev. Lett. 94, 218102
# (2005). The mean equations come to rest, but births and deaths keep ringing their damped mode.
seed: 1

studies:
  paths:
    model: populations.yaml
    start: {m: 700}
    measure: {kind: paths, duration: 150, every: 0.1}
    methods: [jump, deterministic]
  spectrum:
    model: populations.yaml
    measure: {kind: spectrum, variable: n, duration: 400, bins: {from: 0.05, to: 1.5, count: 44}}
    methods: [jump, lna]
    realisations: 200
    derived: {peak: argmax(spectrum)}
    formulas:
      # Linear noise by hand. It is the limit of large K.
      spectrum:
        is: >-
          2*K*d*n_star*(omega^2 + (b*m_star)^2 + b*n_star*(c*p - d))
          /((omega^2 - d*p*n_star)^2 + (b*m_star*omega)^2)
        approximate: true
        label: large K
  phases:
    model: populations.yaml
    parameters: {K: 1e7}  # so large that nothing dies out
    along: {d: {from: 0.1, to: 0.9, points: 41}}
    curves: {p: {from: 2, to: 4, points: 41}}
    measure: {kind: spectrum, variable: n, bins: {from: 0, to: 1, count: 50}}
    methods: [lna]
    derived: {peak: argmax(spectrum)}

figures:
  cycles:
    caption: Predators (a) and prey (b). One run goes on cycling after the mean equations have settled.
    panels:
      - {study: paths, variable: n, ylabel: predators}
      - {study: paths, variable: m, ylabel: prey, legend: none}
  resonance:
    caption: The spectrum of the predators has the peak that linear noise predicts.
    panels: {study: spectrum, quantity: spectrum, methods: [jump, lna], yscale: linear}
  phase_map:
    caption: The frequency of the cycles. Where the cells are hatched, the spectrum has no peak.
    panels:
      study: phases
      quantity: peak
      mark: map
      contours: [0.3, 0.5]
      label: frequency $\omega$ of the peak
      xlabel: death rate $d$
      ylabel: rate of predation $p$

checks:
  studies: [spectrum]

numbers:
  Peak: {study: spectrum, method: jump, quantity: peak}
  PeakLinear: {study: spectrum, method: lna, quantity: peak, digits: 3}

presets:
  smoke:
    scale: 0.25
    studies:
      phases: {along: {d: {points: 5}}, curves: {p: {points: 3}}}
