# fgsim verify graphs/broken/bad-mask.yaml graphs/broken/bad-mask.plan.yaml
# This frame is valid. The mistake is in bad-mask.plan.yaml.
resources:
  Particles: {bytes: 4MiB}
  Sorted: {bytes: 4MiB, export: storage}
passes:
  - {name: Emit, type: compute, writes: [Particles]}
  - {name: Sort, type: compute, reads: [Particles], writes: [Sorted]}
