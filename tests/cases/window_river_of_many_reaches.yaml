# Storms feed a dry river of 24 equal linear reservoirs, whose response h is a gamma density of
# shape n = 24. By Campbell's theorem the last has the mean rJ and the variance 2rJ² ∫h² dt, where
# ∫h² dt = Γ(2n − 1)/(Γ(n)² 2^(2n−1)).
# right: mean = 10 by jump
# right: variance = 2.34008 by jump
# right: mean = 10 by lna
# right: variance = 2.34008 by lna
model:
  parameters: {r: 5, J: 2}
  variables:
    q1: {drift: -q1}
    q2: {drift: q1 - q2}
    q3: {drift: q2 - q3}
    q4: {drift: q3 - q4}
    q5: {drift: q4 - q5}
    q6: {drift: q5 - q6}
    q7: {drift: q6 - q7}
    q8: {drift: q7 - q8}
    q9: {drift: q8 - q9}
    q10: {drift: q9 - q10}
    q11: {drift: q10 - q11}
    q12: {drift: q11 - q12}
    q13: {drift: q12 - q13}
    q14: {drift: q13 - q14}
    q15: {drift: q14 - q15}
    q16: {drift: q15 - q16}
    q17: {drift: q16 - q17}
    q18: {drift: q17 - q18}
    q19: {drift: q18 - q19}
    q20: {drift: q19 - q20}
    q21: {drift: q20 - q21}
    q22: {drift: q21 - q22}
    q23: {drift: q22 - q23}
    q24: {drift: q23 - q24}
  events:
    storm: {rate: r, draw: {z: exponential(J)}, set: {q1: q1 + z}}
measure: {kind: stationary, variable: q24, duration: 300}
methods: [jump, lna]
