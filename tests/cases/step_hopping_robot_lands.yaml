# A hopping robot falls from a uniform height h onto a stiff, lossless leg of frequency ω. It
# lands at the speed v = √(2gh), and the stance lasts (π + 2 atan(g/ωv))/ω. Each flight is a
# parabola with the apex h. The height is averaged over h.
# right: mean of z at 0.6 = 0.488577 by jump
# right: mean of z at 1.4 = 0.43309 by jump
# right: sd of z at 1.4 = 0.0694328 by jump within 1%
model:
  parameters: {g: 9.81, omega: 500}
  variables:
    z: {start: "uniform(0.45, 0.55)", drift: v}
    v: {start: 0, drift: "-g + omega^2*max(-z, 0)"}
measure: {kind: moments, variable: z, times: [0.6, 1.4]}
methods: [jump]
realisations: 500
