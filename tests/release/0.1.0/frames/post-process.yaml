# Post-processing of a scene that was rendered elsewhere. Its structure follows the public description of Unreal
# Engine 4's composition graph: each node's size and format derive from its input, and whichever effect is the last
# enabled writes the back buffer. Its costs are illustrative.
fgsim: 1
name: post-process

params:
  width: 1008
  height: 492
  screen_percentage: 75
  dof: {default: true, values: [true, false]}
  motion_blur: {default: true, values: [true, false]}
  bloom: {default: true, values: [true, false]}
  tonemap: {default: true, values: [true, false]}
  fxaa: {default: true, values: [true, false]}
  upscale: {default: true, values: [true, false]}
  zoom: $(100 / screen_percentage if upscale else 1)

resources:
  SceneColor: {format: rgba16_float, size: [width, height], import: srv_graphics}
  SceneDepth: {format: d32_float, size: {of: SceneColor}, import: srv_graphics}
  Velocity:   {format: rg16_float, size: {of: SceneColor}, import: srv_graphics}
  Black:      {format: rgba8_unorm, size: [1, 1], import: srv_graphics}
  BackBuffer: {format: bgra8_unorm, size: {of: SceneColor, scale: zoom}, export: present}  # the view

groups:
  Bokeh:
    inputs: [input]
    outputs: [output]
    resources:
      Half:   {format: {of: input}, size: {of: input, scale: 0.5}}
      Layers: {format: {of: Half}, size: {of: Half, scale: [1, 2]}}  # near above far
    passes:
      - {name: Setup, cost: 30us, reads: [input, SceneDepth], writes: [Half]}
      - {name: Scatter, cost: 260us, reads: [Half], writes: [{resource: Layers, load: clear}]}
      - {name: Recombine, cost: 50us, reads: [input, Layers, SceneDepth], writes: [output]}

  Tonemap:
    inputs: [input]
    outputs: [output]
    params: {levels: 4}
    resources:
      Down$(i): {repeat: {i: levels}, format: {of: input}, size: {of: input, scale: 1 / 2 ^ (i + 1)}}
      Glow$(i): {repeat: {i: levels}, format: r11g11b10_float, size: {of: Down$(i)}}
    passes:
      - scope: Bloom
        enabled: bloom
        passes:
          - {name: Downsample0, cost: 20us, reads: [input], writes: [Down0]}
          - name: Downsample$(i)
            repeat: {i: {from: 1, to: levels - 1}}
            cost: 4us + 16us / 4 ^ i
            reads: [Down$(i - 1)]
            writes: [Down$(i)]
          - {name: Blur$(levels - 1), cost: 6us, reads: [Down$(levels - 1)], writes: [Glow$(levels - 1)]}
          - name: Blur$(i)
            repeat: {i: {from: levels - 2, down_to: 0}}
            cost: 5us + 64us / 4 ^ i
            reads: [Down$(i), Glow$(i + 1)]
            writes: [Glow$(i)]
      - {name: Apply, cost: 60us, reads: [input, {resource: Glow0, fallback: Black}], writes: [output]}

passes:
  - name: Post
    input: SceneColor
    output: BackBuffer
    chain:
      - {use: Bokeh, enabled: dof}
      - {name: MotionBlur, enabled: motion_blur, cost: 90us, reads: [input, Velocity, SceneDepth], writes: [output]}
      - {use: Tonemap, enabled: tonemap, target: {format: bgra8_unorm}}
      - {name: FXAA, enabled: fxaa, cost: 45us, reads: [input], writes: [output]}
      - {name: Upscale, enabled: upscale, cost: 70us, reads: [input], writes: [output], target: {size: {of: BackBuffer}}}
