# yaml-language-server: $schema=../schemas/frame.schema.json
#
# A forward frame for a tile-based GPU: try it with --device mobile. Its structure follows the public description of
# Unreal Engine 4's mobile renderer. Its costs are illustrative.
fgsim: 1
name: mobile

params:
  width: 1280
  height: 720
  msaa: {default: 4, values: [2, 4]}
  views: {default: 2, values: [1, 2]}
  ambient_occlusion: {default: true, values: [true, false]}
  bloom: {default: true, values: [true, false]}
  custom_stencil: {default: false, values: [false, true]}
  half_custom_depth: {default: true, values: [true, false]}

resources:
  BackBuffer:   {format: rgba8_unorm, size: [width, height], export: present}
  White:        {format: rgba8_unorm, size: [1, 1], import: srv_graphics}
  Black:        {format: rgba8_unorm, size: [1, 1], import: srv_graphics}
  ShadowDepth:  {format: d16_unorm, size: [1024, 1024]}
  PrepassDepth: {format: d32_float, size: {of: BackBuffer}}
  AO:           {format: r8_unorm, size: {of: BackBuffer, scale: 0.5}}
  SceneColor:   {format: r11g11b10_float, size: {of: BackBuffer}}
  ColorMSAA:    {format: {of: SceneColor}, size: {of: SceneColor}, samples: msaa, memoryless: true}
  DepthMSAA:    {format: d32_float, size: {of: SceneColor}, samples: msaa, memoryless: true}
  BloomDown:    {format: {of: SceneColor}, size: {of: SceneColor, scale: 0.25}}
  Bloom:        {format: {of: BloomDown}, size: {of: BloomDown}}

  # Custom depth goes into color targets, so its depth buffer never leaves the tile
  CustomDepth:
    format: r16_float
    size: {of: SceneColor, scale: 0.5 if half_custom_depth else 1}
    export: srv_graphics
  CustomStencil:
    format: r8_unorm
    size: {of: CustomDepth}
    memoryless: not custom_stencil
    export: $('srv_graphics' if custom_stencil else '')
  CustomDepthBuffer: {format: d32_float, size: {of: CustomDepth}, memoryless: true}

passes:
  - {name: ShadowDepths, cost: 900us, writes: [{resource: ShadowDepth, load: clear}]}

  # The views share the targets: the first clears them, and later ones load
  - name: CustomDepth$(view)
    repeat: {view: views}
    cost: 150us
    writes:
      - {resource: CustomDepth, load: $('clear' if view == 0 else 'load')}
      - resource: CustomStencil
        load: $('clear' if view == 0 else 'load')
        store: $('dont_care' if view == views - 1 and not custom_stencil else '')
      - {resource: CustomDepthBuffer, load: $('clear' if view == 0 else 'load')}

  - scope: Occlusion
    enabled: ambient_occlusion
    passes:
      - {name: Prepass, cost: 700us, writes: [{resource: PrepassDepth, load: clear}]}
      - {name: AmbientOcclusion, cost: 600us, reads: [PrepassDepth], writes: [AO]}

  # One render pass, of which only the resolved color is stored
  - scope: Forward
    passes:
      - name: BasePass
        cost: 5ms
        reads: [ShadowDepth, {resource: AO, fallback: White}]
        writes: [{resource: ColorMSAA, load: clear}, {resource: DepthMSAA, load: clear}]
      - name: Translucency
        cost: 1.2ms
        reads: [{resource: DepthMSAA, as: depth_read}]
        modifies: [ColorMSAA]
        writes: [{resource: SceneColor, as: resolve_dst}]

  - scope: Post
    passes:
      - {name: BloomSetup, enabled: bloom, cost: 200us, reads: [SceneColor], writes: [BloomDown]}
      - {name: BloomBlur, enabled: bloom, cost: 250us, reads: [BloomDown], writes: [Bloom]}
      - name: Tonemap
        cost: 700us
        reads: [SceneColor, CustomDepth, {resource: Bloom, fallback: Black}]
        writes: [BackBuffer]
  - {name: UI, cost: 300us, modifies: [BackBuffer]}
