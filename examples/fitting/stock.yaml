# Can the crashes in a stock be told from a diffusion? The data are simulated: see their first line.
model:
  parameters: {r: 1, K: 120, D: 0.01, rate: 0.5, s: 0.2}
  variables:
    x: {start: 100, drift: r*x*(1 - x/K), diffusion: D*x^2}
  events:
    crash: {rate: rate, set: {x: (1 - s)*x}}
data: {file: stock.csv, time: year, observe: {tonnes: x}}
fit: {r: [0.05, 10], K: [10, 1e4], D: [1e-4, 0.1], rate: [0.01, 30], s: [0.01, 0.9]}
methods: [exact, fokker_planck]
