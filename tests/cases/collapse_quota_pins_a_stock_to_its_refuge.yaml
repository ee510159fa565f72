# A logistic stock is fished at a fixed quota, and a refuge keeps it above 0.05. The mean drift x(1 - x) - 0.16 has
# its zeros at 0.2 and 0.8, and is negative below 0.2. The stock starts at 0.15, so it falls to the refuge and stays there.
# right: mean = 0.05 by deterministic
model:
  variables:
    x: {start: 0.15, drift: x*(1 - x), reflect: {below: 0.05}}
  events:
    catch: {rate: 160, set: {x: x - 0.001}}
measure: {kind: stationary, duration: 200}
methods: [deterministic]
