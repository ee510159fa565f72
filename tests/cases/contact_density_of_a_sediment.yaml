# The barometric law is exp(−z) for z ≥ 0. Its largest value is the contact density, 1.
# right: contact = 1 by jump, exact
model:
  variables:
    z: {start: 1, drift: -1, diffusion: 1, reflect: {below: 0}}
measure: {kind: stationary}
derived: {contact: max(density)}
