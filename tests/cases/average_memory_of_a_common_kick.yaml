# Ten beads in separate traps all get the same kick of +1 or -1 at t = 0. Each then relaxes at unit rate, with its own noise.
# Only the kick is common, so two beads have the covariance exp(-2t). Its average from 0 to 5 is (1 - exp(-10))/10.
# right: pair_covariance = 0.0999955 by jump
model:
  copies: 10
  variables: {x: {drift: -x, diffusion: 0.01}}
  events:
    kick: {at: 0, shared_draw: {z: "choice(-1, 1)"}, set: {x: x + z}}
measure: {kind: pair_covariance, average_over: [0, 5]}
methods: [jump]
realisations: 4000
