# A tank fills at the rate 5, drains through a meter at the rate x, overflows at 1 and is flushed at the rate r = 0.5. At the
# age a its level is f = min(5(1 − exp(−a)), 1), so the mean metered volume is ∫₀ᵀ f exp(−ra)(1 + r(T − a)) da.
# right: mean of volume at 10 = 9.382041 by jump
model:
  variables:
    x: {drift: 5 - x, reflect: {above: 1}}
    volume: {drift: x}
  events:
    flush: {rate: 0.5, set: {x: 0}}
measure: {kind: moments, times: [10], variable: [volume]}
methods: [jump]
realisations: 2000
