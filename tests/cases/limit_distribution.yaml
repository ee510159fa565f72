# Ten thousand times with as many bins make 10⁸ numbers for each run.
# refused: needs more memory
model:
  parameters: {k: 1, m: 0, D: 1}
  variables:
    x: {start: 0, drift: -k*(x - m), diffusion: D}
measure: {kind: distribution, times: {from: 1, to: 2, points: 10000}, bins: {from: -4, to: 4, count: 10000}}
methods: [jump]
realisations: 2
