# A hexamer binds ligands five times faster once a third of its sites are filled. With the up rates b = 6, 5, 20, 15, 10, 5,
# the time to fill it is the sum of tau(k) = (1 + k tau(k - 1))/b(k).
# right: mean_time = 1.019733 by exact
model:
  variables:
    x: {start: 0}
  events:
    bind: {rate: 6*(1 - x)*(1 + 4*step(x - 1/3)), set: {x: x + 1/6}}
    release: {rate: 6*x, set: {x: x - 1/6}}
measure: {kind: first_passage, above: 1}
methods: [exact]
