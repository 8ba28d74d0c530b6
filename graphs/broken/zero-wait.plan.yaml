# Graphics waits for the value that the fence had before the signal.
queues:
  graphics:
    - {wait: compute, value: 0}
    - {pass: Collide}
    - {signal: 1}
  compute:
    - {wait: graphics, value: 1, previous: true}
    - {pass: Simulate}
    - {signal: 1}
