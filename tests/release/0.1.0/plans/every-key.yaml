fgsim_plan: 1
heaps:
  - {bytes: 8388608}
resources:
  Volume: {state: [srv_graphics, srv_compute]}
  "no": {heap: 0, offset: 65536, bytes: 4096}
queues:
  graphics:
    - {barrier: Depth, from: undefined, to: depth_write, aspect: stencil, split: begin}
    - {pass: Draw}
    - {pass: Draw, merge: true}
    - {discard: Volume, mip: 1, layer: 0, aspect: color, previous: true}
    - {barrier: "no", from: storage, to: [uniform, indirect], release: copy}
    - {signal: 1}
  copy:
    - {wait: graphics, value: 1, previous: true}
    - {barrier: Volume, from: copy_src, to: copy_dst, mip: [0, 1], layer: 0, previous: true, acquire: graphics}
