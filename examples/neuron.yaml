# Neuroscience. A leaky membrane gets synaptic kicks of random size, and fires at V = 1.
# Kicks overshoot the threshold and a diffusion does not, so the SDE mostly fires too early.
model:
  parameters: {tau: 1, w: 0.05}
  variables:
    V: {start: 0, drift: -V/tau}
  events:
    kick:
      rate: input/w
      draw:
        size: exponential(w)
      set: {V: V + size}
along: {input: {from: 0.7, to: 1.5, points: 9}}
measure: {kind: first_passage, above: 1}
methods: [jump, exact, sde, fokker_planck]
precision: 1%
