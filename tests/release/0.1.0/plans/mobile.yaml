fgsim_plan: 1
heaps:
  - {bytes: 6017024}
resources:
  ShadowDepth: {heap: 0, offset: 3686400, bytes: 2097152}
  PrepassDepth: {heap: 0, offset: 0, bytes: 3686400}
  AO: {heap: 0, offset: 5783552, bytes: 233472}
  SceneColor: {heap: 0, offset: 0, bytes: 3686400}
  BloomDown: {heap: 0, offset: 3686400, bytes: 233472}
  Bloom: {heap: 0, offset: 3919872, bytes: 233472}
queues:
  graphics:
    - {barrier: PrepassDepth, from: undefined, to: depth_write}
    - {barrier: CustomDepth, from: undefined, to: color_target}
    - {barrier: CustomStencil, from: undefined, to: color_target}
    - {barrier: CustomDepthBuffer, from: undefined, to: depth_write}
    - {pass: CustomDepth0}
    - {pass: CustomDepth1, merge: true}
    - {pass: Prepass}
    - {barrier: ShadowDepth, from: undefined, to: depth_write}
    - {barrier: PrepassDepth, from: depth_write, to: srv_graphics}
    - {barrier: AO, from: undefined, to: color_target}
    - {pass: AmbientOcclusion}
    - {pass: ShadowDepths}
    - {barrier: ShadowDepth, from: depth_write, to: srv_graphics}
    - {barrier: AO, from: color_target, to: srv_graphics}
    - {barrier: SceneColor, from: undefined, to: resolve_dst}
    - {barrier: ColorMSAA, from: undefined, to: color_target}
    - {barrier: DepthMSAA, from: undefined, to: depth_write}
    - {pass: BasePass}
    - {barrier: DepthMSAA, from: depth_write, to: depth_read}
    - {pass: Translucency, merge: true}
    - {barrier: SceneColor, from: resolve_dst, to: srv_graphics}
    - {barrier: BloomDown, from: undefined, to: color_target}
    - {pass: BloomSetup}
    - {barrier: BloomDown, from: color_target, to: srv_graphics}
    - {barrier: Bloom, from: undefined, to: color_target}
    - {pass: BloomBlur}
    - {barrier: BackBuffer, from: undefined, to: color_target}
    - {barrier: Bloom, from: color_target, to: srv_graphics}
    - {barrier: CustomDepth, from: color_target, to: srv_graphics}
    - {pass: Tonemap}
    - {pass: UI, merge: true}
    - {barrier: BackBuffer, from: color_target, to: present}
