# fgsim verify graphs/broken/uninitialized-alias.yaml graphs/broken/uninitialized-alias.plan.yaml --device d3d12
# This frame is valid. The mistake is in uninitialized-alias.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  Outline: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [{resource: SceneColor, load: clear}]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
  - {name: DrawOutline, writes: [Outline]}
  - {name: Composite, reads: [Outline], modifies: [BackBuffer]}
