# A Moran process of 50 cells, in which a share f starts with the fitness 1.05. From i = 50 f mutants, the chance of
# fixation is (1 - 1.05^-i)/(1 - 1.05^-50). Every swept share is a whole number of cells, and so is 0.14.
# right: exit_above at 0.1 = 0.2371546 by jump, exact
# right: exit_above at 0.5 = 0.7720203 by jump, exact
# right: seven = 0.3169586 by jump, exact within 0.5%
model:
  parameters: {N: 50, f: 0.1}
  variables:
    n: {start: f*N, integer: true}
  events:
    gain: {rate: 1.05*n*(N - n)/N, set: {n: n + 1}}
    lose: {rate: n*(N - n)/N, set: {n: n - 1}}
along: {f: [0.02, 0.1, 0.2, 0.3, 0.5]}
measure: {kind: first_passage, below: 0, above: N}
derived: {seven: "at(exit_above, 0.14)"}
