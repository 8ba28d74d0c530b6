# fgsim verify graphs/broken/order.yaml graphs/broken/order.plan.yaml
# This frame is valid. The mistake is in order.plan.yaml.
resources:
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present}
passes:
  - {name: Forward, writes: [BackBuffer]}
  - {name: EndTimestamp, type: compute, after: [Forward], side_effect: true}
