studies:
  kept:
    model: linear
    start: {x: 20}
    measure: {kind: stationary, duration: 4, burn_in: 0, bins: {from: 0, to: 25, count: 5}}
    methods: [jump]
    realisations: 8
    seed: 3
