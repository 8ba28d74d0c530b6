# Frames with one planted obstacle each, for test_advise_search.py. `fgsim advise` must rank its removal first.
#
#   options  the options to run with
#   kinds    the kinds of advice that may remove it
#   names    passes and resources that the advice must name
#   gains    the least share of each figure that the advice must save

a pass that could overlap:
  kinds: [queue]
  names: [SSAO]
  gains: {frame_us: 0.2}
  frame: |
    resources:
      Shadow: {format: d32_float, size: [256, 256]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Shadows, cost: 3ms, writes: [Shadow]}
      - {name: SSAO, type: compute, cost: 2ms, writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

a chain that could overlap:
  kinds: [queue]
  names: [Trace, Filter, Upsample]
  gains: {frame_us: 0.25}
  frame: |
    resources:
      Shadow: {format: d32_float, size: [2048, 2048]}
      Raw: {bytes: 64KiB}
      Filtered: {bytes: 64KiB}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Shadows, cost: 4ms, writes: [Shadow]}
      - {name: Trace, type: compute, cost: 1ms, writes: [Raw]}
      - {name: Filter, type: compute, cost: 1ms, reads: [Raw], writes: [Filtered]}
      - {name: Upsample, type: compute, cost: 1ms, reads: [Filtered], writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

an upload on the graphics queue:
  kinds: [queue]
  names: [Upload]
  gains: {frame_us: 0.3}
  frame: |
    resources:
      Shadow: {format: d32_float, size: [256, 256]}
      Lights: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Upload, type: copy, cost: 2ms, writes: [Lights]}
      - {name: Shadows, cost: 3ms, writes: [Shadow]}
      - {name: Light, cost: 1ms, reads: [Shadow, Lights], writes: [Out]}

an async pass that gains nothing:
  kinds: [queue]
  names: [Blur]
  gains: {frame_us: 0.1}
  frame: |
    resources:
      Color: {format: r8_unorm, size: [256, 256]}
      Blurred: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Draw, cost: 50us, writes: [Color]}
      - {name: Blur, type: compute, queue: compute, cost: 50us, reads: [Color], writes: [Blurred]}
      - {name: Compose, cost: 50us, reads: [Blurred], writes: [Out]}

an order that starts the async pass late:
  options: [--order, declared]
  kinds: [order]
  gains: {frame_us: 0.2}
  frame: |
    resources:
      Shadow: {format: d32_float, size: [256, 256]}
      Depth: {format: d32_float, size: [256, 256]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Shadows, cost: 4ms, writes: [Shadow]}
      - {name: Prepass, cost: 1ms, writes: [Depth]}
      - {name: SSAO, type: compute, queue: compute, cost: 3ms, reads: [Depth], writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, Depth, AO], writes: [Out]}

an order that keeps every large buffer live:
  options: [--order, declared]
  kinds: [order]
  gains: {heap_bytes: 0.6}
  frame: |
    resources:
      Large0: {bytes: 16MiB}
      Large1: {bytes: 16MiB}
      Large2: {bytes: 16MiB}
      Small0: {bytes: 64KiB, export: storage}
      Small1: {bytes: 64KiB, export: storage}
      Small2: {bytes: 64KiB, export: storage}
    passes:
      - {name: Fill0, cost: 1ms, writes: [Large0]}
      - {name: Fill1, cost: 1ms, writes: [Large1]}
      - {name: Fill2, cost: 1ms, writes: [Large2]}
      - {name: Reduce0, cost: 1ms, reads: [Large0], writes: [Small0]}
      - {name: Reduce1, cost: 1ms, reads: [Large1], writes: [Small1]}
      - {name: Reduce2, cost: 1ms, reads: [Large2], writes: [Small2]}

a write after a read:
  kinds: [dependency]
  names: [Visible, LateCull]
  gains: {frame_us: 0.2}
  frame: |
    resources:
      Visible: {bytes: 64KiB}
      Shadow: {format: d32_float, size: [2048, 2048]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Cull, type: compute, cost: 100us, writes: [Visible]}
      - {name: Shadows, cost: 4ms, reads: [Visible], writes: [Shadow]}
      - {name: LateCull, type: compute, queue: compute, cost: 500us, modifies: [Visible]}
      - {name: SSAO, type: compute, queue: compute, cost: 2500us, reads: [Visible], writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

a write after a read that keeps a pass on the graphics queue:
  kinds: [dependency]
  names: [Visible, LateCull]
  gains: {frame_us: 0.15}
  frame: |
    resources:
      Visible: {bytes: 64KiB}
      Shadow: {format: d32_float, size: [2048, 2048]}
      Depth: {format: d32_float, size: [256, 256]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Cull, type: compute, cost: 100us, writes: [Visible]}
      - {name: Shadows, cost: 4ms, reads: [Visible], writes: [Shadow]}
      - {name: LateCull, type: compute, cost: 100us, modifies: [Visible]}
      - {name: Prepass, cost: 500us, reads: [Visible], writes: [Depth]}
      - {name: SSAO, type: compute, cost: 2500us, reads: [Depth], writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

a needless after:
  kinds: [dependency]
  names: [SSAO, Shadows]
  gains: {frame_us: 0.2}
  frame: |
    resources:
      Shadow: {format: d32_float, size: [256, 256]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Shadows, cost: 3ms, writes: [Shadow]}
      - {name: SSAO, type: compute, queue: compute, cost: 2ms, writes: [AO], after: [Shadows]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

a shared scratch resource:
  kinds: [dependency]
  names: [Scratch]
  gains: {frame_us: 0.25}
  frame: |
    resources:
      Scratch: {bytes: 64KiB}
      Shadow: {format: d32_float, size: [2048, 2048]}
      AO: {bytes: 64KiB}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Bin, cost: 1ms, writes: [Scratch]}
      - {name: Shadows, cost: 3ms, reads: [Scratch], writes: [Shadow]}
      - {name: Trace, type: compute, queue: compute, cost: 2ms, writes: [Scratch]}
      - {name: Filter, type: compute, queue: compute, cost: 2ms, reads: [Scratch], writes: [AO]}
      - {name: Light, cost: 1ms, reads: [Shadow, AO], writes: [Out]}

a late reader that keeps a buffer live:
  options: [--order, declared]
  kinds: [lifetime, order]
  gains: {heap_bytes: 0.4}
  frame: |
    resources:
      Early: {bytes: 16MiB}
      Late: {bytes: 16MiB}
      Link: {bytes: 64KiB}
      Counts: {bytes: 64KiB, export: storage}
      Out: {bytes: 64KiB, export: storage}
    passes:
      - {name: First, cost: 1ms, writes: [Early]}
      - {name: Second, cost: 1ms, reads: [Early], writes: [Link]}
      - {name: Third, cost: 1ms, reads: [Link], writes: [Late]}
      - {name: Fourth, cost: 1ms, reads: [Late], writes: [Out]}
      - {name: Statistics, cost: 1ms, reads: [Early], writes: [Counts]}

an after that keeps a buffer live:
  kinds: [lifetime, dependency]
  names: [Statistics]
  gains: {heap_bytes: 0.4}
  frame: |
    resources:
      Early: {bytes: 16MiB}
      Late: {bytes: 16MiB}
      Link: {bytes: 64KiB}
      Counts: {bytes: 64KiB, export: storage}
      Out: {bytes: 64KiB, export: storage}
    passes:
      - {name: First, cost: 1ms, writes: [Early]}
      - {name: Second, cost: 1ms, reads: [Early], writes: [Link]}
      - {name: Third, cost: 1ms, reads: [Link], writes: [Late]}
      - {name: Fourth, cost: 1ms, reads: [Late], writes: [Out]}
      - {name: Statistics, cost: 1ms, reads: [Early], writes: [Counts], after: [Fourth]}

a buffer that is idle between two uses:
  kinds: [lifetime]
  names: [Scratch]
  gains: {heap_bytes: 0.4}
  frame: |
    resources:
      Scratch: {bytes: 16MiB}
      Large: {bytes: 16MiB}
      A: {bytes: 64KiB}
      B: {bytes: 64KiB}
      Out: {bytes: 64KiB, export: storage}
    passes:
      - {name: P1, cost: 1ms, writes: [Scratch]}
      - {name: P2, cost: 1ms, reads: [Scratch], writes: [A]}
      - {name: P3, cost: 1ms, reads: [A], writes: [Large]}
      - {name: P4, cost: 1ms, reads: [Large], writes: [B]}
      - {name: P5, cost: 1ms, reads: [B], writes: [Scratch]}
      - {name: P6, cost: 1ms, reads: [Scratch], writes: [Out]}

a wide format:
  kinds: [format]
  names: [Color]
  gains: {heap_bytes: 0.45}
  frame: |
    resources:
      Color: {format: rgba32_float, size: [1024, 1024]}
      Out: {format: rgba8_unorm, size: [1024, 1024], export: present}
    passes:
      - {name: Draw, cost: 1ms, writes: [Color, Out]}
      - {name: Compose, cost: 1ms, reads: [Color], modifies: [Out]}

a large texture in the smallest format:
  kinds: [size]
  names: [Mask]
  gains: {heap_bytes: 0.45}
  frame: |
    resources:
      Mask: {format: r8_unorm, size: [4096, 4096]}
      Out: {format: rgba8_unorm, size: [1024, 1024], export: present}
    passes:
      - {name: Draw, cost: 1ms, writes: [Mask]}
      - {name: Compose, cost: 1ms, reads: [Mask], writes: [Out]}

an attachment that never leaves the tile:
  options: [--device, mobile]
  kinds: [memoryless]
  names: [Depth]
  gains: {heap_bytes: 1}
  frame: |
    resources:
      Depth: {format: d32_float, size: [1024, 1024]}
      Out: {format: rgba8_unorm, size: [1024, 1024], export: present}
    passes:
      - {name: Opaque, cost: 2ms, writes: [Out, {resource: Depth, load: clear}]}
      - {name: Transparent, cost: 1ms, reads: [{resource: Depth, as: depth_read}], modifies: [Out]}

one frame in flight:
  kinds: [frames_in_flight]
  gains: {interval_us: 0.4}
  frame: |
    cpu: {game_thread: 1ms, render_thread: 5ms, frames_in_flight: 1}
    resources:
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Draw, cost: 5ms, writes: [Out]}

more frames in flight than the GPU needs:
  kinds: [frames_in_flight]
  gains: {latency_us: 0.15}
  frame: |
    cpu: {game_thread: 1ms, render_thread: 1ms, frames_in_flight: 5}
    resources:
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Draw, cost: 10ms, writes: [Out]}

one task thread:
  kinds: [task_threads]
  gains: {interval_us: 0.45}
  frame: |
    cpu: {game_thread: 1ms, render_thread: 100us, task_threads: 1}
    resources:
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Sky, cost: 500us, cpu: 4ms, writes: [Out]}
      - {name: Terrain, cost: 500us, cpu: 4ms, modifies: [Out]}
      - {name: Trees, cost: 500us, cpu: 4ms, modifies: [Out]}
      - {name: Water, cost: 500us, cpu: 4ms, modifies: [Out]}

a slow pass, beside a slower one that is hidden:
  options: [--device, ideal]
  kinds: [cost]
  names: [Light]
  gains: {frame_us: 0.2}
  frame: |
    resources:
      Probes: {bytes: 64KiB, export: storage}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Probe, type: compute, queue: compute, cost: 5ms, writes: [Probes]}
      - {name: Sky, cost: 1ms, writes: [Out]}
      - {name: Light, cost: 4ms, modifies: [Out]}
      - {name: Fog, cost: 1ms, modifies: [Out]}
      - {name: Hud, cost: 1ms, modifies: [Out]}

an effect that modifies the history:
  kinds: [history]
  names: [History, Sharpen]
  gains: {}
  frame: |
    resources:
      Color: {format: rgba8_unorm, size: [256, 256]}
      AO: {bytes: 64KiB}
      History: {format: rgba8_unorm, size: [256, 256], history: true}
      Out: {format: rgba8_unorm, size: [256, 256], export: present}
    passes:
      - {name: Scene, cost: 3ms, writes: [Color]}
      - {name: SSAO, type: compute, cost: 2ms, writes: [AO]}
      - {name: TAA, cost: 1ms, reads: [Color, AO, {resource: History, previous: true}], writes: [History]}
      - {name: Sharpen, type: compute, cost: 200us, modifies: [History]}
      - {name: Tonemap, cost: 200us, reads: [History], writes: [Out]}
