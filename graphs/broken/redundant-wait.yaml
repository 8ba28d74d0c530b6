# fgsim verify graphs/broken/redundant-wait.yaml graphs/broken/redundant-wait.plan.yaml
# This frame is valid. The mistake is in redundant-wait.plan.yaml.
resources:
  Particles: {bytes: 4MiB, import: storage}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Simulate, type: compute, queue: compute, modifies: [Particles]}
  - {name: Forward, writes: [BackBuffer]}
