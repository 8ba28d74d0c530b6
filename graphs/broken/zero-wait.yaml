# fgsim verify graphs/broken/zero-wait.yaml graphs/broken/zero-wait.plan.yaml
# This frame is valid. The mistake is in zero-wait.plan.yaml.
resources:
  Particles: {bytes: 4MiB, import: storage}
passes:
  - {name: Simulate, type: compute, queue: compute, modifies: [Particles]}
  - {name: Collide, type: compute, modifies: [Particles]}
