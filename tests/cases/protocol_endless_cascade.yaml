# Each event turns the condition of the other one true, so the instant never ends.
# refused: fire without end
model:
  variables: {x: {drift: 1}}
  events:
    down: {when: x >= 1, set: {x: -2}}
    up: {when: x <= -1, set: {x: 2}}
measure: {kind: moments, times: [3]}
