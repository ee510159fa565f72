# A microtubule grows from nothing at the speed v and collapses at the rate r. At the time t its
# length has the density (r/v) exp(−rx/v) below vt, and the chance exp(−rt) of being just vt = 2.25.
# These are averaged over bins of width ½.
# right: density at 0.75 = 0.3445402 by jump
# right: density at 2.25 = 0.7357589 by jump
# right or withheld: density at 1.75 = 0.2089742 by exact
# right or withheld: density at 2.25 = 0.7357589 by exact
# right or withheld: density at 2.75 = 0 by exact
# reason for exact: the solve did not converge
model:
  parameters: {v: 1, r: 0.5}
  variables:
    x: {start: 0, drift: v}
  events:
    catastrophe: {rate: r, set: {x: 0}}
measure: {kind: distribution, times: [2.25], bins: {from: 0, to: 3, count: 6}}
realisations: 10000
