# A small frame on three queues, to learn from. Its structure follows the usual public advice on async compute: put
# compute work beside shadow rendering, which leaves most shader cores idle. Its costs are illustrative.
#
# Compare `fgsim check` with and without --single-queue to see what the overlap saves.
fgsim: 1
name: async-compute

resources:
  BackBuffer:   {format: bgra8_unorm, size: [1920, 1080], export: present}
  LightStaging: {bytes: 256KiB, import: copy_src}
  Lights:       {bytes: 256KiB}
  LightGrid:    {bytes: 4MiB}
  Depth:        {format: d32_float, size: {of: BackBuffer}}
  ShadowMap:    {format: d32_float, size: [2048, 2048]}
  RawAO:        {format: r8_unorm, size: {of: BackBuffer, scale: 0.5}}
  AO:           {format: r8_unorm, size: {of: BackBuffer}}
  Color:        {format: rgba16_float, size: {of: BackBuffer}}
  Bloom:        {format: rgba16_float, size: {of: BackBuffer, scale: 0.5}}
  Heatmap:      {format: rgba8_unorm, size: {of: BackBuffer}}

passes:
  - {name: UploadLights, type: copy, queue: copy, cost: 80us, reads: [LightStaging], writes: [Lights]}
  - {name: DepthPrepass, cost: 500us, writes: [{resource: Depth, load: clear}]}

  # These three need only depth and the lights, so they run while the graphics queue draws shadows.
  - {name: CullLights, type: compute, queue: compute, cost: 250us, reads: [Depth, Lights], writes: [LightGrid]}
  - {name: SSAO, type: compute, queue: compute, cost: 600us, reads: [Depth], writes: [RawAO]}
  - {name: BlurAO, type: compute, queue: compute, cost: 200us, reads: [RawAO, Depth], writes: [AO]}
  # Without `after`, shadows could go first, and the compute queue would have nothing to run beside.
  - {name: Shadows, cost: 1.4ms, after: [DepthPrepass], writes: [{resource: ShadowMap, load: clear}]}

  - name: Forward
    cost: 2.6ms
    reads: [{resource: Depth, as: depth_read}, ShadowMap, AO, Lights, LightGrid]
    writes: [{resource: Color, load: clear}]

  # Nothing reads the heatmap, so this pass is culled and the heatmap takes no memory.
  - {name: LightHeatmap, cost: 100us, reads: [LightGrid], writes: [Heatmap]}

  # It states no cost, so fgsim estimates one from the bytes that it touches.
  - {name: Bloom, type: compute, reads: [Color], writes: [Bloom]}
  - {name: Tonemap, cost: 250us, reads: [Color, Bloom], writes: [BackBuffer]}
  - {name: UI, cost: 150us, modifies: [BackBuffer]}
