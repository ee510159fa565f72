# Predators n and prey m in a habitat for about K prey. The mean equations spiral into a fixed point.
parameters:
  K: 2000
  b: 1
  p: 4
  d: 0.5
  c: 0.5
  m_star: d/(c*p)  # the fixed point, in units of K
  n_star: b*(1 - m_star)/p
variables:
  n: {integer: true, start: round(K*n_star)}
  m: {integer: true, start: round(K*m_star)}
events:
  birth: {rate: b*m, set: {m: m + 1}}
  crowding: {rate: b*m^2/K, set: {m: m - 1}}
  kill: {rate: (1 - c)*p*n*m/K, set: {m: m - 1}}
  kill_and_breed: {rate: c*p*n*m/K, set: {m: m - 1, n: n + 1}}
  death: {rate: d*n, set: {n: n - 1}}
