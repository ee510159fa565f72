# Each pass through a filter cuts a viral load by z decades, with z exponential of mean 3, and
# passes come at unit rate. Twelve decades take 1 + K passes, where K is Poisson of mean 4. So the
# time has the mean 5 and the variance 5 + 4. One strong pass can leave under 10⁻⁶ of the load
# without reaching the target.
# right: mean_time = 5 by jump
# right: sd_time = 3 by jump
# right or withheld: mean_time = 5 by exact
# reason for exact: the solve did not converge
model:
  variables:
    load: {start: 1e12}
  events:
    filter: {rate: 1, draw: {z: exponential(3)}, set: {load: load*10^(-z)}}
measure: {kind: first_passage, below: 1}
realisations: 4000
