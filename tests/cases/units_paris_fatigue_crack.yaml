# A crack grows by Paris's law with the exponent 4, in metres and load cycles, from a random flaw a0
# to 5 cm. Its life is (1/a0 − 1/ac)/(Cπ²S⁴). For a0 uniform on (l, u), the mean of 1/a0 is
# ln(u/l)/(u − l) and that of 1/a0² is 1/(lu).
# right: mean_time = 2.5902e+07 by jump
# right: sd_time = 1.88317e+07 by jump
# right: mean_time = 2.5902e+07 by exact
# right: sd_time = 1.88317e+07 by exact
model:
  parameters: {C: 1e-12, S: 100}
  variables:
    a: {start: "uniform(1e-5, 1e-4)", drift: C*(S*sqrt(pi*a))^4}
measure: {kind: first_passage, above: 0.05}
realisations: 2000
