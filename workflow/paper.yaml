# The figures, formulas, checks and numbers of T. Galla, arXiv:2602.21635. `paper: true` lays a
# configuration over this file. But for `sweeps`, it has the keys of any project's config.yaml.

figures:
  fig1:
    caption: >-
      Logistic growth under strong, rare resets (a) and weak, frequent ones (b): the real process,
      its diffusion approximation and the mean drift alone. The arrow marks a reset.
    group: main
    studies: [logistic_paths]
    script: scripts/fig1.py
  fig2:
    caption: >-
      (a) The stationary density of the linear model, against three approximations. (b) The mean
      time that a searcher needs, against the strength λ of the resets.
    group: main
    panels:
      - &stationary
        study: density
        methods:
          jump: {label: resetting, mark: histogram, color: "#f5a742"}
          fokker_planck: {label: full SDE, mark: line, color: black}
          lna: {label: LNA, mark: dashes, color: "#cc2529"}
          mean_drift: {label: limit $s = 0$, mark: dots, color: "#1f62b0"}
        ylabel: $P(x)$
        csv: all
      - study: search
        methods:
          jump: {label: resetting}
          fokker_planck: {label: diffusion approximation, mark: dashes}
          formula: {mark: line}
        ylabel: mean search time
        csv: all
  fig3:
    caption: >-
      A birth–death population with binomial catastrophes: (a) a stretch of one run, with an arrow
      at a catastrophe; (b) the quasi-stationary law.
    group: main
    studies: [population_path, population]
    script: scripts/fig3.py
  fig4:
    caption: >-
      Resets of the prey drive quasi-cycles: (a) the predators about their fixed point; (b) their
      spectra, against the linear-noise result.
    group: main
    width: column
    height: 4.8
    panels:
      - study: predator_path
        methods: {jump: {}, deterministic: {mark: line, color: "#cc2529"}}
        xlabel: $t$
        ylabel: predators $x$
        legend: none
      - study: cycles
        methods: {jump: {label: resetting}, lna: {label: LNA, mark: line}}
        xlabel: $\omega$
        ylabel: $S(\omega)$
        xscale: linear
        xlim: [0, null]
        legend: above
        csv: all
  fig5:
    caption: >-
      Plankton in the two-dimensional Levin–Segel model, where resets seed a pattern. Below: the
      one-dimensional spectrum at zero frequency, against the linear-noise result.
    group: main
    studies: [pattern, pattern_spectrum]
    script: scripts/fig5.py
  figS1:
    caption: >-
      The stationary density of Fig. 2a, for weaker resets.
    group: supplement
    panels:
      - {<<: *stationary, study: weak_density, with: {sigma: 0}, title: ""}
  figS2:
    caption: >-
      The stationary density for resets of random amplitude.
    group: supplement
    panels:
      - study: weak_density
        methods: {jump: {label: resetting}, fokker_planck: {label: full SDE, mark: line}}
        ylabel: $P(x)$
        csv: all
  figS3:
    caption: >-
      The mean time to leave an interval, against the start.
    group: supplement
    height: 3.3
    panels:
      - study: exit_times
        quantity: mean_time
        methods:
          fokker_planck: {label: backward equation, mark: line}
          sde: {}
          jump: {label: resetting}
        ylabel: mean exit time
        yscale: linear
        xlim: [-1, 1]
        ylim: [0, null]
        legend: above
        csv: all
  figS4:
    caption: >-
      The density of the time to leave an interval.
    group: supplement
    studies: [exit_density]
    script: scripts/figS4.py
  figS5:
    caption: >-
      The covariance of the squared positions of two particles that share their resets: (a) in
      time; (b) at late times, against the size s of the resets.
    group: supplement
    height: 3.4
    panels:
      - study: correlations
        methods: &correlations
          jump: {label: resetting}
          fokker_planck: {label: diffusion approximation, mark: line, color: black}
          exact: {label: exact, mark: dots, color: black}
        xlabel: $t$
        ylabel: $C(t)$
        xlim: [0, null]
        ylim: [0, null]
        legend: above
        csv: all
      - study: late_correlations
        methods: *correlations
        ylabel: $C$ at late times
        xlim: [0, null]
        ylim: [0, null]
        yscale: linear
        legend: upper left
  figS6:
    caption: >-
      One run of the one-dimensional Levin–Segel model: (a) the final plankton profile; (b) a part
      of it; (c) the history of that part.
    group: supplement
    studies: [pattern_1d]
    script: scripts/figS6.py
  extra_errors:
    caption: >-
      How the errors of the approximations fall with s, with fitted orders: (a) the stationary
      density; (b) the search time; (c) the exit time, which becomes a rare event.
    group: extra
    studies: [density_errors, search_errors, exit_errors]
    script: scripts/extra_errors.py
  extra_tails:
    caption: >-
      The tail of Fig. 2a. The diffusion approximation has a heavier one than the real process.
    group: extra
    panels:
      - &tail
        study: tails
        methods:
          jump: {label: resetting}
          exact: {label: exact, color: black}
          sde: {}
          fokker_planck: {}
          lna: {label: LNA, mark: dots}
        ylabel: $P(x)$
        yscale: log
        ylim: [1e-10, 2]
        legend: upper right
        csv: all
      - {<<: *tail, xscale: log, xlim: [1, null], legend: none, csv: none}
  extra_population:
    caption: >-
      Fig. 3b with the law from the master equation, which leans the other way than the SDE's, and
      with our next order, which follows it.
    group: extra
    studies: [population]
    script: scripts/extra_population.py
  extra_spectra:
    caption: >-
      The spectra of Figs. 4 and 5 with our one-loop correction: (a) the quasi-cycles at the largest
      s; (b) the quasi-pattern, which it explains only in part.
    group: extra
    studies: [cycles, pattern_spectrum]
    script: scripts/extra_spectra.py
  extra_clocks:
    caption: >-
      The system of Fig. 2a with gamma-distributed waits, from nearly periodic (c = 0.1) through
      Poisson (c = 1) to bursty. The SDE is our generalisation of the paper's.
    group: extra
    panels:
      - &clock
        study: clocks
        quantity: mean
        methods:
          jump: {label: resetting}
          exact: {label: exact, color: black}
          fokker_planck: {label: SDE}
          lna: {label: LNA, mark: dots}
        xlabel: irregularity $c$ of the waits
        legend: upper left
      - {<<: *clock, quantity: variance, legend: none}
  extra_extinction:
    caption: >-
      The mean time to extinction of the population of Fig. 3, against its size. The diffusion
      approximation gets the exponent wrong.
    group: extra
    height: 2.9
    panels:
      - layers:
          - &time {study: extinction, quantity: mean_time, methods: {exact: {}}, label: master equation}
          - {<<: *time, methods: {fokker_planck: {}}, label: SDE}
          - {<<: *time, study: rare_extinction, methods: {weighted_ensemble: {}}, label: weighted ensemble}
        ylabel: mean time to extinction
        xscale: linear
        legend: upper left

# The formula that is drawn. scripts/formula_checks.py checks all the others.
studies:
  search:
    formulas:
      mean_time:
        # M. R. Evans and S. N. Majumdar, Phys. Rev. Lett. 106, 160601 (2011)
        - {is: (exp(x0*sqrt(lambda/D)) - 1)/lambda, with: {s: 1}, label: Evans–Majumdar}

checks:
  studies: [density, search, population, weak_density, exit_times, exit_density]
  scripts: [scripts/code_checks.py, scripts/formula_checks.py, scripts/claims.py, scripts/extra_checks.py]

numbers:
  ExitTime: {study: exit_density, method: exact, quantity: mean_time}
  ExitTimeSimulated: {study: exit_density, method: jump, quantity: mean_time}
  ExitTimeOfSDE: {study: exit_density, method: fokker_planck, quantity: mean_time}
  ExitTimeOfSDESimulated: {study: exit_density, method: sde, quantity: mean_time}
  PopulationMean: {study: population, method: jump, quantity: mean}
  PopulationSkewness: {study: population, method: exact, quantity: skewness, digits: 3}
  PopulationSkewnessOfSDE: {study: population, method: fokker_planck, quantity: skewness, digits: 3}

# The studies of config.yaml that all this needs, and what each must sweep. The values are free.
sweeps:
  logistic_paths: {curves: [s]}
  density: {}
  search: {curves: [s], along: [lambda]}
  population_path: {}
  population: {}
  predator_path: {}
  cycles: {curves: [s]}
  pattern: {}
  pattern_spectrum: {}
  weak_density: {curves: [sigma]}
  exit_times: {curves: [s], along: [x0]}
  exit_density: {}
  correlations: {curves: [s]}
  late_correlations: {along: [s]}
  pattern_1d: {}
  density_errors: {along: [s]}
  search_errors: {along: [s]}
  exit_errors: {along: [s]}
  tails: {}
  clocks: {along: [c]}
  extinction: {along: [Omega]}
  rare_extinction: {along: [Omega]}
  logistic_law: {curves: [s]}
  faint_cycles: {}
  cycle_means: {}
  faint_spectrum: {}
  faint_plane: {}
  pattern_balance: {}
  one_history: {}
