# One machine of a stereo display wall, with its viewports side by side. Its structure follows the public description
# of Unreal Engine's nDisplay. Its costs are illustrative. ndisplay-by-hand.plan.yaml is another plan for its defaults.
fgsim: 1
name: ndisplay

params:
  width: 1920
  height: 1080
  meshes: 2000
  rhi_thread: true
  viewports: {default: 2, values: [1, 2, 3]}
  eyes: {default: 2, values: [1, 2]}
  color_convert: {default: false, values: [false, true]}
  warp: {default: true, values: [true, false]}

cpu: {game_thread: 5ms, render_thread: 1ms + 1.5ms * viewports * eyes, rhi_thread: rhi_thread}

resources:
  FrameTarget: {format: bgra8_unorm, size: [width * viewports, height], layers: eyes}
  BackBuffer:  {format: {of: FrameTarget}, size: {of: FrameTarget}, layers: eyes, export: present}
  WarpMap$(viewport): {repeat: {viewport: viewports}, format: rgba32_float, size: [256, 256], import: srv_graphics}

groups:
  Viewport:
    inputs: [WarpMap]
    outputs: [Wall]
    params: {eye: 0}
    resources:
      Target:     {format: {of: Wall}, size: [width, height]}
      Depth:      {format: d32_float, size: {of: Target}}
      Input:      {format: {of: Target}, size: {of: Target}}
      Additional: {format: {of: Target}, size: {of: Target}}
    passes:
      - name: Scene
        cost: 2.5ms
        cpu: {draws: meshes}
        writes: [{resource: Target, load: clear}, {resource: Depth, load: clear}]
      - {name: Copy, enabled: not color_convert, type: copy, cost: 40us, reads: [Target], writes: [Input]}
      - {name: ColorConvert, enabled: color_convert, cost: 70us, reads: [Target], writes: [Input]}
      - {name: WarpBlend, enabled: warp, cost: 150us, reads: [Input, WarpMap], writes: [Additional]}
      # It fills only its own rectangle, so it modifies the wall
      - name: Place
        type: copy
        cost: 40us
        reads: [{resource: Additional, fallback: Input}]
        modifies: [{resource: Wall, layer: eye}]

passes:
  - {name: ClearFrameTarget, cost: 30us, writes: [{resource: FrameTarget, load: clear}]}
  - use: Viewport
    name: Viewport$(viewport)/Eye$(eye)
    repeat: {viewport: viewports, eye: eyes}
    with: {WarpMap: WarpMap$(viewport), Wall: FrameTarget, eye: eye}
  - name: CopyToBackBuffer$(eye)
    repeat: {eye: eyes}
    type: copy
    cost: 40us * viewports
    reads: [{resource: FrameTarget, layer: eye}]
    writes: [{resource: BackBuffer, layer: eye}]
