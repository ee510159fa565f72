# A repressor slides on DNA between two roadblocks, and binds at the rate k only within w of its
# operator. The moments solve D Tn″ − k(x) Tn = −n T(n−1) with flat ends: parabolas outside the
# window and cosh inside for the mean, and finite differences for both.
# right: mean_time = 0.296666 by jump
# right: sd_time = 0.243097 by jump
model:
  parameters: {D: 1, k: 400, site: 0.6, w: 0.01}
  variables:
    x: {start: 0.1, diffusion: D, reflect: {below: 0, above: 1}}
    bound: {start: 0, integer: true}
  events:
    bind: {rate: k*step(w - abs(x - site)), set: {bound: 1}}
measure: {kind: first_passage, variable: bound, above: 1}
methods: [jump]
realisations: 4000
