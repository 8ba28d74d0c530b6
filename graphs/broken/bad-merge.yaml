# fgsim verify graphs/broken/bad-merge.yaml graphs/broken/bad-merge.plan.yaml
# This frame is valid. The mistake is in bad-merge.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
