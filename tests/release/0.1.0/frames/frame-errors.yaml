resources:
  Empty: {bytes: 1KiB}
  Unused: {bytes: 1KiB}
  Color: {format: rgba8_unorm, size: [64, 64]}
  Out: {format: rgba8_unorm, size: [64, 64], export: present}
passes:
  - {name: Draw, queue: copy, reads: [Empty], writes: [{resource: Color, store: dont_care}], after: [Post]}
  - {name: Post, reads: [Color], writes: [Out]}
