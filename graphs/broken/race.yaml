# fgsim verify graphs/broken/race.yaml graphs/broken/race.plan.yaml
# This frame is valid. The mistake is in race.plan.yaml.
resources:
  LightGrid: {bytes: 1MiB}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: CullLights, type: compute, queue: compute, writes: [LightGrid]}
  - {name: Lighting, reads: [LightGrid], writes: [BackBuffer]}
