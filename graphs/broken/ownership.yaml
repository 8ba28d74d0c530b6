# fgsim verify graphs/broken/ownership.yaml graphs/broken/ownership.plan.yaml
# This frame is valid. The mistake is in ownership.plan.yaml.
resources:
  Vertices: {bytes: 1MiB, sharing: exclusive}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Upload, type: copy, queue: copy, writes: [Vertices]}
  - {name: Draw, reads: [{resource: Vertices, as: vertex}], writes: [BackBuffer]}
