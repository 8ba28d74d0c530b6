fgsim: 1
name: every-key
engine: "Example Engine 2"
recording: true
cpu: {game_thread: 5ms, render_thread: 1500us, task_threads: 0, rhi_thread: false, frames_in_flight: 3}
budgets: {heap: 96MiB, memory: 512MiB, frame_time: 16600us, barriers: 40, waits: 0}
allow: [nothing-kept, redundant-wait]

resources:
  Depth: {format: d24_unorm_s8_uint, size: [1920, 1080], samples: 4, memoryless: true}
  Volume: {format: rgba16_float, size: [64, 64, 32], mips: 3, history: true, simultaneous_access: true}
  Array: {format: bc7_unorm, size: [256, 256], layers: 6, import: [srv_graphics, srv_compute], export: common, copies: 2}
  "no": {bytes: 1500, alignment: 4KiB, sharing: exclusive, allow: [unused-resource]}
  Screen: {format: bgra8_unorm, size: [1920, 1080], export: present, swapchain: 3}

passes:
  - name: Draw
    cost: 1200us
    cpu: {draws: 300}
    reads: [{resource: Array, as: srv_graphics, layer: [1, 4]}]
    writes: [{resource: Depth, aspect: depth, load: clear, store: dont_care}]

  - name: "Blur 1.0"
    enabled: false
    type: compute
    queue: auto
    cpu: 40us
    side_effect: true
    pinned: true
    allow: [uniform-padding]
    reads: [{resource: Volume, mip: 2, previous: true}]
    modifies: ["no", Volume]
    after: [Draw]
    parameters: [{name: Bones, type: float3x4, count: 8, row_major: true}, {name: Size, type: uint2}]

  - name: Trace
    type: ray_tracing
    reads: [{resource: Array, stages: [compute_shader, ray_tracing_shader], assumed: true}]
    writes:
      - {resource: Volume, mip: 0, region: {offset: [1, 2, 3], size: [4, 5, 6]}}
      - {resource: Screen, layout: general, region: {offset: [0, 8], size: [16, 32]}}
    modifies: [{resource: "no", offset: 256, bytes: 512, overlap: true}]
