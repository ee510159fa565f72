# Twenty cells start their cycles together, and each divides at gamma intervals T of mean 10 and
# spread 1%. They lose step only over some 500 cycles. In the stationary state their ages are
# independent, with the mean E[T²]/2E[T] and the mean square E[T³]/3E[T]. The variance of the
# culture's mean age is then a twentieth of that of one age.
# right: variance of culture = 0.4169167 by jump
# right: mean of culture = 5.0005 by jump
model:
  copies: 20
  variables:
    age: {start: 0, drift: 1}
  events:
    divide: {wait: "gamma(10000, 0.001)", hits: each, set: {age: 0}}
  observables: {culture: mean(age)}
measure: {kind: stationary, variable: culture, duration: 200}
