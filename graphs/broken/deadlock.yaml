# fgsim verify graphs/broken/deadlock.yaml graphs/broken/deadlock.plan.yaml
# This frame is valid. The mistake is in deadlock.plan.yaml.
resources:
  Depth: {format: d32_float, size: [1920, 1080]}
  AO: {format: r8_unorm, size: [1920, 1080]}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Prepass, writes: [Depth]}
  - {name: SSAO, type: compute, queue: compute, reads: [Depth], writes: [AO]}
  - {name: Lighting, reads: [AO], writes: [BackBuffer]}
