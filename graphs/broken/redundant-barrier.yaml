# fgsim verify graphs/broken/redundant-barrier.yaml graphs/broken/redundant-barrier.plan.yaml
# This frame is valid. The mistake is in redundant-barrier.plan.yaml.
resources:
  SceneColor: {format: rgba16_float, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Lighting, writes: [SceneColor]}
  - {name: Sky, modifies: [SceneColor]}
  - {name: Tonemap, reads: [SceneColor], writes: [BackBuffer]}
