queues:
  graphics:
    - {wait: compute, value: 1}
    - {barrier: LightGrid, from: storage, to: srv_graphics}
    - {barrier: BackBuffer, from: undefined, to: color_target}
    - {pass: Lighting}
    - {barrier: BackBuffer, from: color_target, to: present}
  compute:
    - {barrier: LightGrid, from: undefined, to: storage}
    - {pass: CullLights}
    - {signal: 1}
