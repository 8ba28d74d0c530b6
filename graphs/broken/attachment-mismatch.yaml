# fgsim check graphs/broken/attachment-mismatch.yaml
# MSAA was switched on for color and not for depth.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080], samples: 4}
  Depth: {format: d32_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Forward, writes: [SceneColor, Depth]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
