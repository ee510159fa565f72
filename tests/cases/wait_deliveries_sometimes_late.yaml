# A tank that drains at the rate 1 gets a unit dose after one day, or with the chance 0.2 after three. For the wait R
# and a = E[exp(-R)], the mean is 1/E[R] and the mean square is (1 + a)/(2 (1 - a) E[R]).
# right: mean = 0.7142857 by exact
# right: variance = 0.1593106 by exact
model:
  variables:
    level: {start: 1, drift: -level}
  events:
    delivery: {wait: "1 + 2*step(0.2 - uniform(0, 1))", set: {level: level + 1}}
measure: {kind: stationary, duration: 1000, burn_in: 30}
methods: [exact]
