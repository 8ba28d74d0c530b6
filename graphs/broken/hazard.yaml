# fgsim verify graphs/broken/hazard.yaml graphs/broken/hazard.plan.yaml
# This frame is valid. The mistake is in hazard.plan.yaml.
resources:
  Particles: {bytes: 4MiB}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Emit, type: compute, writes: [Particles]}
  - {name: Simulate, type: compute, modifies: [Particles]}
  - {name: Draw, reads: [{resource: Particles, as: vertex}], writes: [BackBuffer]}
