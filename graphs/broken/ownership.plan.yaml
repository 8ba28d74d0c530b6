# The fences are correct, but the vertices go from the copy queue to graphics with no release and acquire.
queues:
  graphics:
    - {wait: copy, value: 1}
    - {barrier: Vertices, from: copy_dst, to: vertex}
    - {barrier: BackBuffer, from: undefined, to: color_target}
    - {pass: Draw}
    - {barrier: BackBuffer, from: color_target, to: present}
    - {signal: 1}
  copy:
    - {wait: graphics, value: 1, previous: true}
    - {barrier: Vertices, from: undefined, to: copy_dst}
    - {pass: Upload}
    - {signal: 1}
