# A field drives a domain wall across one narrow defect. With V = −vx − U exp(−(x − x0)²/2w²), the
# mean time is the integral of exp((V(y) − V(z))/D)/D over z < y and 0 < y < 1, by quadrature.
# right: mean_time = 2.57688 by jump, exact
model:
  parameters: {v: 1, U: 0.07, x0: 0.6, w: 0.01, D: 0.01}
  variables:
    x: {start: 0, drift: v - U*(x - x0)/w^2*exp(-(x - x0)^2/(2*w^2)), diffusion: D}
measure: {kind: first_passage, above: 1}
methods: [jump, exact]
realisations: 2000
