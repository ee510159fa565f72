# Every parameter, size and seed behind the figures. docs/configuration.md explains the keys.
#
# A line marked "ours" holds values that the paper does not state. All others are the paper's.
format: 1
paper: true  # draw and check the paper's figures; any further study gets a figure of its own
seed: 1  # ours

studies:
  # Fig. 1
  logistic_paths:
    model: logistic
    parameters: {lambda: 0.1}
    start: {x: 0.1}  # ours
    curves: {s: [0.5, 0.02]}
    measure: {kind: paths, duration: 50, every: 0.02}  # ours
    methods: [jump, sde, deterministic]

  # Fig. 2a
  density:
    model: linear
    parameters: {alpha: 1, gamma: 0.5, lambda: 1, D: 0.1, s: 0.1, sigma: 0}
    measure:
      kind: stationary
      duration: 148.5  # ours: 128 runs share the 19,000 time units of Fig. S1
      burn_in: 30  # ours
      every: 0.1  # ours
      dt: 0.05  # ours
      bins: {from: -0.5, to: 7, count: 75}  # ours
    methods: [jump, exact, sde, fokker_planck, lna, mean_drift]
    realisations: 128  # ours

  # Fig. 2b
  search:
    model: search
    parameters: {D: 1, x0: 1}
    curves: {s: [1, 0.1]}
    along: {lambda: {from: 0.25, to: 8, points: 11, spacing: log}}  # ours
    measure: {kind: first_passage, below: 0}
    methods: [jump, exact, fokker_planck]
    realisations: 50000  # ours
    shard_size: 25000

  # Fig. 3
  population_path:
    model: population
    parameters: &population {lambda: 0.1, s: 0.1, Omega: 1000}
    measure: {kind: paths, burn_in: 20, duration: 20, every: 0.01}  # ours
    methods: [jump]
  population:
    model: population
    parameters: *population
    measure:
      kind: stationary
      duration: 200  # ours
      burn_in: 15  # ours
      every: 0.1  # ours
      bins: {from: 497.5, to: 1202.5, count: 141}  # ours
    methods: [jump, exact, sde, fokker_planck, lna, next_order]
    realisations: 256  # ours
    shard_size: 256

  # Fig. 4
  predator_path:
    model: lotka_volterra
    parameters: {k: 1, a: 0.1, b: 1, c: 2.2, lambda: 0.1, s: 0.1}
    start: fixed_point  # ours
    measure: {kind: paths, variable: x, burn_in: 200, duration: 400, every: 0.2}  # ours
    methods: [jump, deterministic]
  cycles:
    model: lotka_volterra
    parameters: {k: 1, a: 0.1, b: 1, c: 2.2, lambda: 0.1}
    start: fixed_point  # ours
    curves: {s: [0.001, 0.01, 0.1]}  # ours
    measure:
      kind: spectrum
      variable: x
      burn_in: 200  # ours
      duration: 2048  # ours
      every: 1  # ours
      bins: {from: 1.5*pi/1024, to: 257.5*pi/1024, count: 64}  # ours: four frequencies in each
    methods: [jump, lna, next_order]
    realisations: 500
    shard_size: 512

  # Figs. 5 and S6
  pattern:
    model: levin_segel
    parameters: &plankton {b: 0.5, d: 0.5, e: 0.5, p: 1, D_psi: 0.1, D_phi: 2.5, lambda: 0.1, s: 0.05}
    lattice: [256, 256]
    start: fixed_point  # ours
    measure: {kind: snapshot, variable: psi, times: [40, 200], dt: 0.01}  # ours
    methods: [jump]
  pattern_spectrum:
    model: levin_segel
    parameters: *plankton
    lattice: [2048]
    start: fixed_point  # ours
    measure:
      kind: spectrum
      over: wavenumber
      variable: psi
      burn_in: 1000  # ours
      duration: 2000  # ours
      every: 1  # ours
      dt: 0.05  # ours
      bins: {from: pi/2048, to: pi + pi/2048, count: 64}  # ours: 16 wavenumbers in each
    methods: [jump, lna, next_order]
    realisations: 300
    shard_size: 50
  pattern_1d:
    model: levin_segel
    parameters: *plankton
    lattice: [2048]
    start: fixed_point  # ours
    measure: {kind: snapshot, variable: psi, times: {from: 0, to: 1000, points: 201}, dt: 0.05}  # ours
    methods: [jump]

  # Figs. S1 and S2
  weak_density:
    model: linear
    parameters: {alpha: 1, gamma: 0.5, lambda: 1, D: 0.1, s: 0.01}
    curves: {sigma: [0, 2]}
    measure:
      kind: stationary
      duration: 148.5  # the paper's 19,000 time units, which we share among 128 runs
      burn_in: 30  # ours
      every: 0.1  # ours
      dt: 0.05  # ours
      bins: {from: -0.48, to: 5.52, count: 75}  # ours
    methods: [jump, exact, sde, fokker_planck, lna, mean_drift]
    realisations: 128  # ours

  # Figs. S3 and S4
  exit_times:
    model: linear
    parameters: {alpha: 0.02, gamma: 0.5, lambda: 0.55, D: 0, sigma: 0}
    start: {x: x0}
    curves: {s: [0.05, 0.1, 1]}  # 0.1 is ours
    along: {x0: {from: -0.9, to: 0.9, points: 13}}  # ours
    measure: {kind: first_passage, below: -1, above: 1, dt: 0.1}  # dt is ours
    methods: [jump, exact, sde, fokker_planck]
    realisations: 1000
  exit_density:
    model: linear
    parameters: {alpha: 0.02, gamma: 0.5, lambda: 0.55, D: 0, sigma: 0, s: 0.05}
    start: {x: -0.25}
    measure:
      kind: first_passage
      below: -1
      above: 1
      dt: 0.1  # ours
      bins: {from: 0, to: 1500, count: 50}  # ours
    methods: [jump, exact, sde, fokker_planck]
    realisations: 10000
    shard_size: 10000

  # Fig. S5
  correlations:
    model: particles
    parameters:
      gamma: 0.5
      D: 0.1
      lambda: 1  # ours
    copies: 1000
    curves: {s: [0.01, 0.02, 0.05, 0.1]}  # ours
    measure: {kind: pair_covariance, of: x^2, times: {from: 0, to: 10, points: 21}}  # times are ours
    methods: [jump, exact, fokker_planck]
    realisations: 5000
    shard_size: 5000
  late_correlations:
    model: particles
    parameters:
      gamma: 0.5
      D: 0.1
      lambda: 1  # ours
    copies: 200
    along: {s: {from: 0.01, to: 0.1, points: 10}}  # ours
    measure: {kind: pair_covariance, of: x^2, average_over: [10, 20], every: 0.5}  # every is ours
    methods: [jump, exact, fokker_planck]
    realisations: 1000

  # The rest is ours. First, the extra figures.
  density_errors:
    model: linear
    along: {s: {from: 0.002, to: 0.128, points: 7, spacing: log}}
    measure: {kind: stationary, duration: 100, bins: {from: -2, to: 18, count: 1000}}
    methods: [exact, fokker_planck, lna, next_order, mean_drift]
  search_errors:
    model: search
    parameters: {lambda: 4}
    along: {s: {from: 0.002, to: 0.128, points: 7, spacing: log}}
    measure: {kind: first_passage, below: 0}
    methods: [exact, fokker_planck, lna]
  exit_errors:
    model: linear
    parameters: {alpha: 0.02, gamma: 0.5, lambda: 0.55, D: 0}
    start: {x: -0.25}
    along: {s: {from: 0.01, to: 1, points: 11, spacing: log}}
    measure: {kind: first_passage, below: -1, above: 1}
    methods: [exact, fokker_planck]
  tails:
    model: linear
    parameters: {s: 0.1}
    measure: {kind: stationary, duration: 4000, every: 0.25, dt: 0.05, bins: {from: -1, to: 29, count: 60}}
    methods: [jump, exact, sde, fokker_planck, lna]
    realisations: 1024
    shard_size: 1024
  clocks:
    # The system of Fig. 2a, with gamma waits whose coefficient of variation is c.
    model:
      parameters: {gamma: 0.5, D: 0.1, s: 0.03}
      variables:
        x: {start: 2, drift: 1 + gamma*x, diffusion: D}
      events:
        reset: {wait: "gamma(1/c^2, s*c^2)", set: {x: (1 - s)*x}}
    along: {c: {from: 0.1, to: 1.5, points: 8}}
    measure: {kind: stationary, duration: 500, bins: {from: 0, to: 6, count: 12}}
    methods: [jump, exact, fokker_planck, lna]
    realisations: 128
  extinction:
    model: population
    start: {n: 0.9*Omega}
    along: {Omega: {from: 10, to: 180, points: 18}}
    measure: {kind: first_passage, below: 0}
    methods: [exact, fokker_planck]
  rare_extinction:
    model: population
    start: {n: 0.9*Omega}
    along: {Omega: [20, 40, 70]}
    measure: {kind: first_passage, below: 0}
    methods: [weighted_ensemble, exact]
    realisations: 24
    shard_size: 12

  # Then the studies that only serve checks.csv, where a figure itself has no exact theory.
  logistic_law:
    model: logistic
    curves: {s: [0.5, 0.02]}
    measure: {kind: stationary, duration: 400, bins: {from: 0, to: 1.5, count: 150}}
    methods: [jump, exact, sde, fokker_planck]
    realisations: 128
  faint_cycles:
    # The same linear dynamics and reset rate as in Fig. 4a, with noise too weak to be nonlinear.
    model: lotka_volterra
    parameters: {b: 0.901, k: 0.901, lambda: 0.001, s: 0.001}
    start: fixed_point
    measure: {kind: spectrum, variable: x, burn_in: 200, duration: 2048, every: 1, bins: {from: 0.15, to: 0.39}}
    methods: [jump, lna]
    realisations: 2000
    shard_size: 2000
  cycle_means:
    model: lotka_volterra
    start: fixed_point
    measure: {kind: stationary, burn_in: 200, duration: 2000, every: 1, bins: {from: 0, to: 1}}
    methods: [jump]
    realisations: 128
  faint_spectrum:
    # The same linear dynamics and reset rate as in Fig. 5, with noise too weak to be nonlinear.
    model: levin_segel
    parameters: &faint {b: 0.404, lambda: 0.004, s: 0.002}
    lattice: [256]
    start: fixed_point
    measure: {kind: spectrum, over: wavenumber, variable: psi, burn_in: 600, duration: 1500, every: 1, dt: 0.05}
    methods: [jump, lna]
    realisations: 128
    shard_size: 128
  faint_plane:
    model: levin_segel
    parameters: *faint
    lattice: [12, 16]
    start: fixed_point
    measure: {kind: stationary, variable: psi, burn_in: 600, duration: 1500, every: 5, dt: 0.05, bins: {from: 0.25, to: 0.28}}
    methods: [jump, lna]
    realisations: 64
    shard_size: 64
  pattern_balance:
    # On average, the plankton's growth makes up for what the resets take.
    model: levin_segel
    lattice: [256]
    start: fixed_point
    observables: {surplus: psi*(b + e*psi - p*phi) - lambda*psi}
    measure: {kind: stationary, variable: surplus, burn_in: 600, duration: 1500, every: 1, dt: 0.05, bins: {from: -0.5, to: 0.5}}
    methods: [jump]
    realisations: 32
    shard_size: 32
  one_history:
    # The particles of Fig. S5, with the same irregular reset times in every realisation.
    model:
      parameters: {gamma: 0.5, D: 0.1, lambda: 1, s: 0.1}
      copies: 50
      variables:
        x: {drift: gamma*x, diffusion: D}
      events:
        reset: {wait: s/lambda*(1 + 0.9*sin(3*t)), set: {x: (1 - s)*x}}
    measure: {kind: pair_covariance, of: x^2, average_over: [4, 8], every: 0.5, dt: 0.1}
    methods: [jump]
    realisations: 2000

presets:
  # Fewer, shorter and smaller runs, which still pass through every rule and check.
  smoke:
    studies:
      density: {realisations: 96, measure: {duration: 100}}
      search: {realisations: 1000, along: {lambda: {points: 6}}}
      population: {realisations: 96, measure: {duration: 50}}
      cycles: {realisations: 64}
      pattern: {lattice: [64, 64]}
      pattern_spectrum: {realisations: 32, lattice: [256], measure: {burn_in: 500, duration: 1500}}
      pattern_1d: {lattice: [512]}
      weak_density: {realisations: 96, measure: {duration: 100}}
      exit_times: {realisations: 256, along: {x0: {points: 7}}}
      exit_density: {realisations: 2000}
      correlations: {realisations: 2000, copies: 50}
      late_correlations: {realisations: 500, copies: 50}
      tails: {realisations: 64}
      clocks: {measure: {duration: 100}, along: {c: {points: 4}}}
      rare_extinction: {along: {Omega: [20]}}
      logistic_law: {realisations: 96, measure: {duration: 100}}
      faint_cycles: {realisations: 64}
      cycle_means: {realisations: 64}
      faint_spectrum: {realisations: 64, lattice: [64]}
      faint_plane: {realisations: 32, lattice: [6, 8]}
      pattern_balance: {lattice: [64]}
      one_history: {realisations: 500}
