queues:
  graphics:
    - {barrier: Particles, from: undefined, to: storage}
    - {pass: Emit}
    - {pass: Simulate}
    - {barrier: Particles, from: storage, to: vertex}
    - {barrier: BackBuffer, from: undefined, to: color_target}
    - {pass: Draw}
    - {barrier: BackBuffer, from: color_target, to: present}
