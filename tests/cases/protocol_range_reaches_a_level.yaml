# Three copies have a range below 1 inside a regular hexagon of apothem 1/√2. Collocation with harmonic polynomials
# gives the mean exit time from its centre. The event raises a flag, and the passage is that of the flag.
# right: mean_time = 0.134929 by jump
# right: mean_at_exit of range = 1 by jump
model:
  copies: 3
  variables:
    x: {diffusion: 1}
    f: {}
  events:
    split: {when: max(x) - min(x) >= 1, set: {f: 1}}
  observables: {flag: max(f), range: max(x) - min(x)}
measure: {kind: first_passage, variable: flag, above: 0.5, record: [range]}
realisations: 20000
