# Plankton swim at random in a 50 m column and slow down in a layer of food a few centimetres
# thick. With no Itô drift and two walls the stationary density is proportional to 1/D(z), a
# constant plus a Gaussian, whose moments are elementary.
# right: mean = 23.1125 by exact, fokker_planck
# right: variance = 191.301 by exact, fokker_planck
model:
  parameters: {D0: 10, A: 200, z0: 13.7, w: 0.02}
  variables:
    z: {start: 25, diffusion: D0/(1 + A*exp(-(z - z0)^2/(2*w^2))), reflect: {below: 0, above: 50}}
measure: {kind: stationary, duration: 1000}
methods: [exact, fokker_planck]
