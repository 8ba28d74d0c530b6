# yaml-language-server: $schema=../schemas/frame.schema.json
#
# A desktop deferred frame, rendered at 1920x1080 and upscaled to 2560x1440. Its structure follows the public
# description of Unreal Engine's deferred renderer. Its costs are illustrative: put in your own from a GPU profiler.
fgsim: 1
name: deferred

params:
  width: 1920
  height: 1080
  meshes: 3000
  rhi_thread: true
  cascades: {default: 4, values: [2, 4]}
  ssao: {default: true, values: [true, false]}
  ssr: {default: true, values: [true, false]}
  dof: {default: true, values: [true, false]}
  taa: {default: true, values: [true, false]}
  motion_blur: {default: true, values: [true, false]}
  bloom: {default: true, values: [true, false]}
  debug_view: {default: false, values: [false, true]}

cpu: {game_thread: 7ms, render_thread: 4ms, task_threads: 4, rhi_thread: rhi_thread}

resources:
  # Owned by the engine
  BackBuffer:        {format: bgra8_unorm, size: [width * 4 / 3, height * 4 / 3], export: present}
  Staging:           {bytes: 8MiB, import: copy_src}
  MeshVertices:      {bytes: 384MiB, import: vertex}
  MeshIndices:       {bytes: 96MiB, import: index}
  ReflectionProbes:  {format: rgba16_float, size: [128, 128], mips: full, layers: 96, import: srv_graphics}
  BlackPlaceholder:  {format: rgba8_unorm, size: [1, 1], import: [srv_graphics, srv_compute]}
  WhitePlaceholder:  {format: rgba8_unorm, size: [1, 1], import: srv_graphics}
  ExposureReadback:  {bytes: 16, export: host_read}

  # Uploaded each frame
  Instances:         {bytes: 6MiB}
  Lights:            {bytes: 256KiB}
  UIVertices:        {bytes: 1MiB}

  # Visibility
  SceneDepth:        {format: d24_unorm_s8_uint, size: [width, height]}
  HZB:               {format: r16_float, size: [1024, 512], mips: 8}
  DrawArgs:          {bytes: 1MiB}
  VisibleInstances:  {bytes: 2MiB}

  # Materials
  DBufferA:          {format: rgba8_unorm, size: {of: SceneDepth}}
  DBufferB:          {format: rgba8_unorm, size: {of: SceneDepth}}
  DBufferC:          {format: rgba8_unorm, size: {of: SceneDepth}}
  GBufferA:          {format: PF_A2B10G10R10, size: {of: SceneDepth}}  # normal
  GBufferB:          {format: rgba8_unorm, size: {of: SceneDepth}}     # metallic, specular, roughness, shading model
  GBufferC:          {format: rgba8_unorm, size: {of: SceneDepth}}     # base color
  GBufferD:          {format: rgba8_unorm, size: {of: SceneDepth}}     # data of the shading model
  GBufferE:          {format: rgba8_unorm, size: {of: SceneDepth}}     # precomputed shadows
  Velocity:          {format: rg16_float, size: {of: SceneDepth}}
  SceneColor:        {format: rgba16_float, size: {of: SceneDepth}}

  # Lighting
  Cascades:          {format: d32_float, size: [2048, 2048], layers: cascades}
  SpotShadowAtlas:   {format: d32_float, size: [2048, 2048]}
  ShadowMask:        {format: rgba8_unorm, size: {of: SceneDepth}}
  LightLinks:        {bytes: 8MiB}
  LightGrid:         {bytes: 4MiB}
  AO:                {format: r8_unorm, size: {of: SceneDepth}}
  SSR:               {format: rgba16_float, size: {of: SceneDepth, scale: 0.5}}
  FogScattering:     {format: rgba16_float, size: [width / 16, height / 16, 64], history: true}
  FogVolume:         {format: rgba16_float, size: [width / 16, height / 16, 64]}
  Translucency:      {format: rgba16_float, size: {of: SceneDepth}}

  # Post-processing
  TAAHistory:        {format: rgba16_float, size: {of: SceneDepth}, history: true}
  PostColor:         {format: {of: SceneColor}, size: {of: SceneDepth}}
  Exposure:          {bytes: 16, history: true}
  Downsampled:       {format: r11g11b10_float, size: {of: SceneDepth, scale: 0.5}, mips: 5}
  Bloom:             {format: r11g11b10_float, size: {of: Downsampled}, mips: 4}
  GradingLUT:        {format: rgba16_float, size: [32, 32, 32]}
  Tonemapped:        {format: PF_A2B10G10R10, size: {of: SceneDepth}}

  # Debug views
  LightComplexity:   {format: rgba8_unorm, size: {of: SceneDepth}}
  DebugView:         {format: rgba8_unorm, size: {of: SceneDepth}}

groups:
  SSAO:
    inputs: [Depth, Pyramid]
    outputs: [Occlusion]
    resources:
      HalfDepth: {format: r16_float, size: {of: Depth, scale: 0.5}}
      Raw:       {format: {of: Occlusion}, size: {of: HalfDepth}}
    passes:
      - {name: Setup, type: compute, queue: compute, cost: 70us, reads: [Depth], writes: [HalfDepth]}
      - {name: Trace, type: compute, queue: compute, cost: 480us, reads: [HalfDepth, Pyramid], writes: [Raw]}
      - {name: Upsample, type: compute, queue: compute, cost: 160us, reads: [Raw, HalfDepth, Depth], writes: [Occlusion]}

  Subsurface:
    outputs: [Color]
    resources:
      Diffuse: {format: {of: Color}, size: {of: Color, scale: 0.5}}
      Blurred: {format: {of: Diffuse}, size: {of: Diffuse}}
    passes:
      - {name: Setup, type: compute, cost: 60us, reads: [Color, SceneDepth, GBufferB, GBufferD], writes: [Diffuse]}
      - {name: Blur, type: compute, cost: 190us, reads: [Diffuse, GBufferD], writes: [Blurred]}
      - {name: Recombine, cost: 80us, reads: [Blurred, GBufferB, GBufferC], modifies: [Color]}

  DOF:
    inputs: [input]
    outputs: [output]
    resources:
      Half:    {format: {of: input}, size: {of: input, scale: 0.5}}
      Blurred: {format: {of: Half}, size: {of: Half}}
    passes:
      - {name: Setup, type: compute, cost: 70us, reads: [input, SceneDepth], writes: [Half]}
      - {name: Gather, type: compute, cost: 280us, reads: [Half], writes: [Blurred]}
      - {name: Recombine, type: compute, cost: 90us, reads: [input, SceneDepth, Blurred], writes: [output]}

  MotionBlur:
    inputs: [input]
    outputs: [output]
    resources:
      Flat:  {format: r11g11b10_float, size: {of: Velocity}}
      Tiles: {format: rgba16_float, size: {of: Velocity, scale: 1 / 16}}
    passes:
      - {name: VelocityFlatten, type: compute, cost: 70us, reads: [Velocity, SceneDepth], writes: [Flat, Tiles]}
      - {name: Filter, type: compute, cost: 210us, reads: [input, Flat, Tiles], writes: [output]}

  EyeAdaptation:
    inputs: [Pyramid]
    resources:
      Bins: {bytes: 256}
    passes:
      - {name: Histogram, type: compute, cost: 40us, reads: [{resource: Pyramid, mip: 1}], writes: [Bins]}
      - {name: Adapt, type: compute, cost: 8us, reads: [Bins, {resource: Exposure, previous: true}], writes: [Exposure]}
      - {name: ReadBack, type: copy, cost: 3us, reads: [Exposure], writes: [ExposureReadback]}

  # From the smallest mip up
  Bloom:
    inputs: [Pyramid]
    outputs: [Glow]
    params: {top: 3}
    passes:
      - name: Up$(top)
        type: compute
        cost: 6us
        reads: [{resource: Pyramid, mip: [top, top + 1]}]
        writes: [{resource: Glow, mip: top}]
      - name: Up$(mip)
        repeat: {mip: {from: top - 1, down_to: 0}}
        type: compute
        cost: 5us + 80us / 4 ^ mip
        reads: [{resource: Pyramid, mip: mip}, {resource: Glow, mip: mip + 1}]
        writes: [{resource: Glow, mip: mip}]

passes:
  # Uploads, on the copy queue
  - {name: UploadInstances, type: copy, queue: copy, cost: 250us, reads: [Staging], writes: [Instances]}
  - {name: UploadLights, type: copy, queue: copy, cost: 20us, reads: [Staging], writes: [Lights]}
  - {name: UploadUIVertices, type: copy, queue: copy, cost: 50us, reads: [Staging], writes: [UIVertices]}

  # Depth prepass, the depth pyramid, and culling against it into indirect arguments
  - name: DepthPrepass
    cost: 650us
    cpu: {draws: meshes / 2}
    reads: [{resource: MeshVertices, as: vertex}, {resource: MeshIndices, as: index}, Instances]
    writes: [{resource: SceneDepth, load: clear}]
  - name: HZB0
    scope: HZB
    type: compute
    cost: 45us
    reads: [{resource: SceneDepth, aspect: depth}]
    writes: [{resource: HZB, mip: 0}]
  - name: HZB$(mip)
    repeat: {mip: {from: 1, to: 7}}
    scope: HZB
    type: compute
    cost: 3us + 48us / 4 ^ mip
    reads: [{resource: HZB, mip: mip - 1}]
    writes: [{resource: HZB, mip: mip}]
  - {name: ClearDrawArgs, type: compute, cost: 5us, writes: [DrawArgs]}
  - name: CullInstances
    type: compute
    cost: 120us
    reads: [Instances, HZB]
    writes: [VisibleInstances]
    modifies: [DrawArgs]

  # Async compute: the light grid and ambient occlusion need no GBuffer
  - {name: LightGridInject, type: compute, queue: compute, cost: 140us, reads: [Lights], writes: [LightLinks]}
  - {name: LightGridCompact, type: compute, queue: compute, cost: 60us, reads: [LightLinks], writes: [LightGrid]}
  - {use: SSAO, enabled: ssao, with: {Depth: SceneDepth, Pyramid: HZB, Occlusion: AO}}

  # Decals and the base pass
  - name: DBufferDecals
    cost: 220us
    reads: [{resource: SceneDepth, as: depth_read}, SceneDepth]
    writes: [{resource: DBufferA, load: clear}, {resource: DBufferB, load: clear}, {resource: DBufferC, load: clear}]
  - name: BasePass
    cost: 2.4ms
    cpu: {draws: meshes}
    reads:
      - {resource: SceneDepth, as: depth_read}
      - {resource: MeshVertices, as: vertex}
      - {resource: MeshIndices, as: index}
      - Instances
      - {resource: DrawArgs, as: indirect}
      - VisibleInstances
      - DBufferA
      - DBufferB
      - DBufferC
    writes:
      - {resource: SceneColor, load: clear}
      - {resource: GBufferA, load: clear}
      - {resource: GBufferB, load: clear}
      - {resource: GBufferC, load: clear}
      - {resource: GBufferD, load: clear}
      - {resource: GBufferE, load: clear}
      - {resource: Velocity, load: clear, store: $('store' if ssr or taa or motion_blur else 'dont_care')}

  # Shadows: an array layer for each cascade
  - name: ShadowCascade$(i)
    repeat: {i: cascades}
    scope: Shadows
    cost: 280us + 60us * i
    cpu: {draws: meshes * (i + 1) / 10}
    reads: [{resource: MeshVertices, as: vertex}, {resource: MeshIndices, as: index}, Instances]
    writes: [{resource: Cascades, layer: i, load: clear}]
  - name: SpotShadows
    scope: Shadows
    cost: 380us
    cpu: {draws: meshes / 5}
    reads: [{resource: MeshVertices, as: vertex}, {resource: MeshIndices, as: index}, Instances]
    writes: [{resource: SpotShadowAtlas, load: clear}]
  - name: ShadowProjection
    scope: Shadows
    cost: 330us
    reads: [SceneDepth, GBufferA, Cascades]
    writes: [{resource: ShadowMask, load: clear}]

  # Lighting. The sun has no light function, so its slot holds the black placeholder.
  - name: IndirectLighting
    cost: 260us
    reads: [SceneDepth, GBufferA, GBufferB, GBufferC, {resource: AO, fallback: WhitePlaceholder}]
    modifies: [SceneColor]
  - name: SunLight
    cost: 310us
    reads: [SceneDepth, GBufferA, GBufferB, GBufferC, GBufferD, GBufferE, ShadowMask, BlackPlaceholder]
    modifies: [SceneColor]
  - name: LocalLights
    cost: 720us
    reads: [SceneDepth, GBufferA, GBufferB, GBufferC, GBufferD, Lights, LightGrid, SpotShadowAtlas]
    modifies: [SceneColor]

  - {use: Subsurface, with: {Color: SceneColor}}

  # Reflections. Screen-space rays look up last frame's color, or with TAA off this frame's.
  - name: SSR
    enabled: ssr
    type: compute
    cost: 450us
    reads: [SceneDepth, HZB, GBufferA, GBufferB, Velocity, {resource: TAAHistory, previous: true, fallback: SceneColor}]
    writes: [SSR]
  - name: Reflections
    cost: 290us
    reads: [SceneDepth, GBufferA, GBufferB, GBufferC, ReflectionProbes,
            {resource: SSR, fallback: BlackPlaceholder}, {resource: AO, fallback: WhitePlaceholder}]
    modifies: [SceneColor]

  # Sky, fog and translucency
  - name: FogScattering
    type: compute
    queue: compute
    cost: 360us
    reads: [Lights, LightGrid, Cascades, {resource: FogScattering, previous: true}]
    writes: [FogScattering]
  - {name: FogIntegration, type: compute, queue: compute, cost: 90us, reads: [FogScattering], writes: [FogVolume]}
  - {name: Sky, cost: 110us, reads: [{resource: SceneDepth, as: depth_read}], modifies: [SceneColor]}
  - {name: Fog, cost: 100us, reads: [SceneDepth, FogVolume], modifies: [SceneColor]}
  - name: Translucency
    cost: 560us
    cpu: {draws: meshes / 10}
    reads:
      - {resource: SceneDepth, as: depth_read}
      - {resource: MeshVertices, as: vertex}
      - {resource: MeshIndices, as: index}
      - Instances
      - SceneColor
      - Lights
      - LightGrid
      - FogVolume
    writes: [{resource: Translucency, load: clear}]

  # Each effect takes the output of the last enabled one before it
  - name: Post
    input: SceneColor
    output: PostColor
    chain:
      - {use: DOF, enabled: dof}
      - {name: ComposeTranslucency, type: compute, cost: 60us, reads: [input, Translucency], writes: [output]}
      - name: TAA
        enabled: taa
        type: compute
        cost: 420us
        reads: [input, SceneDepth, Velocity, {resource: TAAHistory, previous: true}, {resource: Exposure, previous: true}]
        writes: [output, TAAHistory]
      - {use: MotionBlur, enabled: motion_blur}

  # A downsampled chain, for both eye adaptation and bloom
  - scope: Downsample
    passes:
      - {name: Downsample0, type: compute, cost: 50us, reads: [PostColor], writes: [{resource: Downsampled, mip: 0}]}
      - name: Downsample$(mip)
        repeat: {mip: {from: 1, to: 4}}
        type: compute
        cost: 4us + 48us / 4 ^ mip
        reads: [{resource: Downsampled, mip: mip - 1}]
        writes: [{resource: Downsampled, mip: mip}]
  - {use: EyeAdaptation, with: {Pyramid: Downsampled}}
  - {use: Bloom, enabled: bloom, with: {Pyramid: Downsampled, Glow: Bloom}}

  # Tonemap. Lens dirt is off, so its slot holds the black placeholder.
  - {name: BuildGradingLUT, type: compute, cost: 25us, writes: [GradingLUT]}
  - name: Tonemap
    cost: 170us
    reads: [PostColor, {resource: Bloom, mip: 0, fallback: BlackPlaceholder}, Exposure, GradingLUT, BlackPlaceholder]
    writes: [Tonemapped]

  # Debug views. They are culled unless debug_view is set.
  - {name: VisualizeLightGrid, cost: 90us, reads: [LightGrid, SceneDepth], writes: [LightComplexity]}
  - {name: VisualizeBuffers, cost: 150us, reads: [GBufferA, GBufferB, GBufferC, LightComplexity], writes: [DebugView]}
  - {name: ShowDebugView, cost: 60us, enabled: debug_view, reads: [DebugView], modifies: [Tonemapped]}

  # Upscale and UI. The back buffer is then presented, as its `export` says.
  - {name: Upscale, cost: 240us, reads: [Tonemapped], writes: [BackBuffer]}
  - {name: UI, cost: 180us, cpu: 300us, reads: [{resource: UIVertices, as: vertex}], modifies: [BackBuffer]}
