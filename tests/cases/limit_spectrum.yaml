# The window holds over 10⁸ samples of one run.
# refused: needs more memory
model:
  parameters: {k: 1, m: 0, D: 1}
  variables:
    x: {start: 0, drift: -k*(x - m), diffusion: D}
measure: {kind: spectrum, duration: 1e8}
