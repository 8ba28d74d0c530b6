# fgsim verify graphs/broken/alias-overlap.yaml graphs/broken/alias-overlap.plan.yaml
# This frame is valid. The mistake is in alias-overlap.plan.yaml.
resources:
  SortScratch: {bytes: 1MiB}
  SkinScratch: {bytes: 1MiB}
passes:
  - {name: SortKeys, type: compute, queue: compute, writes: [SortScratch]}
  - {name: SortParticles, type: compute, queue: compute, reads: [SortScratch], side_effect: true}
  - {name: BlendBones, type: compute, writes: [SkinScratch]}
  - {name: Skinning, type: compute, reads: [SkinScratch], side_effect: true}
