# The bed loads for 8 h at 300 K and is baked for 8 h at 400 K. So the mean is 350. A square wave of half period H through a lag τ
# has the variance 50²(1 − (2τ/H) tanh(H/2τ)), and the noise adds Dτ = 1.
# right: mean = 350 by jump
# right: variance = 2499.26 by jump
model:
  variables:
    hot: {integer: true}
    load: {start: 0.1, drift: (1 - 2*hot)/28800}
    T: {start: 300, drift: (300 + 100*hot - T)/10, diffusion: 0.1}
  events:
    bake: {when: load >= 1, set: {hot: 1}}
    adsorb: {when: load <= 0, set: {hot: 0}}
measure: {kind: stationary, variable: T}
