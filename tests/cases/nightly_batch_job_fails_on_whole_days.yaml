# A job needs 30 days. Each night it is sent back to its start with the chance p, so the waits are geometric.
# A threshold acts before a clock, so the 30th night does no harm. An attempt succeeds with the chance q^29, for q = 1 - p.
# It lasts (1 - q^30)/p days on average, and the mean time is the ratio of the two.
# right: mean_time = 34.83797 by exact
# refused: did not converge
model:
  parameters: {p: 0.01}
  variables:
    done: {start: 0, drift: 1}
  events:
    crash: {wait: geometric(p), set: {done: 0}}
measure: {kind: first_passage, above: 30}
methods: [exact]
