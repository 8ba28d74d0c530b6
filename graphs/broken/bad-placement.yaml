# fgsim verify graphs/broken/bad-placement.yaml graphs/broken/bad-placement.plan.yaml
# This frame is valid. The mistake is in bad-placement.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
