# A closed SIR outbreak with R0 = 2 among 100 pupils, two of them ill. The final law of S follows by passing
# probability down the embedded chain. Without noise, S solves S = 98 exp(-2 (100 - S)/100).
# right: mean = 42.79662 by jump, exact
# right: variance = 1182.65 by jump, exact
# right or withheld: mean = 19.64644 by deterministic
# reason for deterministic: no stable fixed point
model:
  variables:
    S: {start: 98, integer: true}
    I: {start: 2, integer: true}
  events:
    infect: {rate: 2*S*I/100, set: {S: S - 1, I: I + 1}}
    recover: {rate: I, set: {I: I - 1}}
measure: {kind: stationary, variable: S}
realisations: 2000
