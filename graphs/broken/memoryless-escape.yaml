# fgsim verify graphs/broken/memoryless-escape.yaml graphs/broken/memoryless-escape.plan.yaml
# This frame is valid. The mistake is in memoryless-escape.plan.yaml.
resources:
  Depth: {format: d32_float, size: [1920, 1080], memoryless: true}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Opaque, writes: [BackBuffer, {resource: Depth, load: clear}]}
  - {name: Translucency, reads: [{resource: Depth, as: depth_read}], modifies: [BackBuffer]}
