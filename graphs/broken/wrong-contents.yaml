# fgsim verify graphs/broken/wrong-contents.yaml graphs/broken/wrong-contents.plan.yaml
# This frame is valid. The mistake is in wrong-contents.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
