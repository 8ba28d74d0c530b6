resources:
  Color: {format: rgba8_unrom, size: [64, 64]}
  Out: {format: rgba8_unorm, size: [64, 64], export: present, mip: 2}
passes:
  - {name: Draw, cost: 3, writes: [Color]}
  - {name: Post, reads: [Colr], writes: [Out]}
