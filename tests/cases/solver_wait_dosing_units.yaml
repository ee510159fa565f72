# Doses of 1e-9 come at discrete waits near 1e9. After a dose, y = y exp(-k w) + d in law, and E x^n = E y^n (1
# - E exp(-n k w))/(n k E w).
# right: mean = 4.4444444e-10 by exact
# right: variance = 1.4965184e-19 by exact
# right: skewness = 0.68855992 by exact
# right: kurtosis = 2.4844885 by exact
model:
  variables:
    x: {start: 0, drift: -1e-9*x}
  events:
    dose: {wait: "choice(1e9, 1e9, 2e9, 5e9)", set: {x: x + 1e-9}}
measure: {kind: stationary, duration: 1e12}
methods: [exact]
