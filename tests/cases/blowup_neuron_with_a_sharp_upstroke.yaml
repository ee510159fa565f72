# Beyond VT the drift of this neuron grows exponentially, and it is e²⁵ times as large at the threshold. The mean time is
# the double integral of exp(U(y) − U(z))/D over z < y, with U′ = −drift/D.
# right: mean_time = 62.86211 by jump, exact
model:
  parameters: {rest: -53, VT: -50, sharpness: 2, tau: 10}
  variables:
    v: {start: -65, drift: (rest - v + sharpness*exp((v - VT)/sharpness))/tau, diffusion: 16/tau}
measure: {kind: first_passage, above: 0}
methods: [jump, exact]
