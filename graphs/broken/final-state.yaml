# fgsim verify graphs/broken/final-state.yaml graphs/broken/final-state.plan.yaml
# This frame is valid. The mistake is in final-state.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
