# Ions drift and diffuse between two electrodes that absorb them. Among the survivors the density is
# proportional to exp(vx/2D) Σ sin(nπx0) sin(nπx) exp(−n²π²Dt), whose moments follow by quadrature.
# By t = 8 the share that survives is below 10⁻¹⁷.
# right: mean at 0.5 = 0.713161 by jump, exact
# right: sd at 0.5 = 0.16554 by jump, exact
# right: mean at 8 = 0.81792 by exact
# right: sd at 8 = 0.122387 by exact
model:
  parameters: {v: 1, D: 0.05}
  variables:
    x: {start: 0.3, drift: v, diffusion: D, absorb: {below: 0, above: 1}}
measure: {kind: moments, times: [0.5, 8]}
realisations: 10000
