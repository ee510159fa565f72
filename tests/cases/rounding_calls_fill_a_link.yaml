# A link of 0.6 Gbit/s admits a stream of 0.2 Gbit/s whenever it fits, and step(0) is 1, so it holds
# three. The number of streams has Erlang's law: Poisson of mean r/μ, cut off above 3.
# right: mean = 0.358916 by jump, exact
# right: variance = 0.0377704 by jump, exact
model:
  parameters: {capacity: 0.6, b: 0.2, r: 2.5, mu: 1}
  variables:
    used: {start: 0}
  events:
    admit: {rate: r*step(capacity - used - b), set: {used: used + b}}
    leave: {rate: mu*used/b, set: {used: used - b}}
measure: {kind: stationary, duration: 200, burn_in: 20}
