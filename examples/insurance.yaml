# Actuarial science. An insurer earns premiums steadily and pays claims at random. How long until
# it is either ruined or holds 20? `exit_above` is the chance of the latter.
model:
  parameters: {premium: 1.2, claims: 1, mean_claim: 1}
  variables:
    capital: {start: u, drift: premium}
  events:
    claim:
      rate: claims
      draw:
        size: exponential(mean_claim)
      set: {capital: capital - size}
along: {u: {from: 1, to: 19, points: 10}}
measure: {kind: first_passage, below: 0, above: 20}
methods: [jump, exact, sde, fokker_planck]
precision: 2%
