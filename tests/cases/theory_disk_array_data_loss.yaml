# Twelve disks with triple parity lose data when four are down. The mean time from n to n + 1
# failures is t(n) = (1 + nμ t(n − 1))/((N − n)λ); sum it over n = 0 to 3, in exact fractions. The
# law is exponential to many digits, so the sd equals the mean.
# right: mean_time = 5.05126e+17 by exact
# right: sd_time = 5.05126e+17 by exact
model:
  parameters: {N: 12, lambda: 1e-6, mu: 0.1}
  variables:
    down: {start: 0, integer: true}
  events:
    fail: {rate: lambda*(N - down), set: {down: down + 1}}
    rebuild: {rate: mu*down, set: {down: down - 1}}
measure: {kind: first_passage, above: 4}
methods: [exact]
