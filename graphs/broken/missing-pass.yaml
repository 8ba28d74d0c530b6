# fgsim verify graphs/broken/missing-pass.yaml graphs/broken/missing-pass.plan.yaml
# This frame is valid. The mistake is in missing-pass.plan.yaml.
resources:
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Forward, writes: [BackBuffer]}
  - {name: Capture, type: copy, reads: [BackBuffer], side_effect: true}
