# A light field with the potential λφ⁴/4 during inflation, in GeV and 1/GeV. Its law is
# exp(−2π²λφ⁴/3H⁴). The variance is H² √(3/(2π²λ)) Γ(3/4)/Γ(1/4), and the kurtosis is Γ(5/4)
# Γ(1/4)/Γ(3/4)². Linear noise has no restoring force to stand on.
# right: variance = 1.31765e+26 by jump, exact
# right: kurtosis = 2.18844 by jump, exact
# right or withheld: variance = 1.31765e+26 by lna
# reason for lna: no stable fixed point
model:
  parameters: {H: 1e13, lambda: 0.01}
  variables:
    phi: {start: 0, drift: -lambda*phi^3/(3*H), diffusion: H^3/(8*pi^2)}
measure: {kind: stationary, duration: 2e-9}
