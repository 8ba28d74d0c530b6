extends: async-compute.yaml
budgets: {heap: 1MiB, frame_time: 1us, barriers: 1, waits: 0}
resources:
  Histogram: {bytes: 1KiB, export: host_read}
passes:
  - {name: Count$(i), repeat: {i: 1}, type: compute, writes: [Histogram]}
