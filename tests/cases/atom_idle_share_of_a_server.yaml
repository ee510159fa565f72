# A server works off its backlog at unit speed, and jobs of mean size 1 arrive at the rate 0.5. The backlog rests at 0
# for the share 1 - 0.5 of the time, and step(0) is 1.
# right: mean of idle = 0.5 by exact
model:
  variables:
    work: {start: 1, drift: -1, reflect: {below: 0}}
  events:
    job: {rate: 0.5, draw: {size: exponential(1)}, set: {work: work + size}}
  observables: {idle: step(-work)}
measure: {kind: stationary, variable: idle, duration: 500, burn_in: 100}
methods: [exact]
