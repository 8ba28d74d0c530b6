# fgsim verify graphs/broken/wide-barrier.yaml graphs/broken/wide-barrier.plan.yaml
# This frame is valid. The mistake is in wide-barrier.plan.yaml.
resources:
  Particles: {bytes: 4MiB}
  Sorted: {bytes: 4MiB, export: storage}
passes:
  - {name: Emit, type: compute, writes: [Particles]}
  - {name: Sort, type: compute, reads: [Particles], writes: [Sorted]}
