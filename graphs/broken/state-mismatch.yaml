# fgsim verify graphs/broken/state-mismatch.yaml graphs/broken/state-mismatch.plan.yaml
# This frame is valid. The mistake is in state-mismatch.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
