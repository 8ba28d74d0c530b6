# yaml-language-server: $schema=../schemas/device.schema.json
# The costs are illustrative: they were not measured on any GPU.
fgsim_device: 1
name: mobile
description: A tile-based GPU with one queue
api: vulkan
queues:
  - {name: graphics, kind: graphics}
costs:
  bandwidth: 25GB/s
  pass_overhead: 10us
  barrier_batch: 15us
  barrier: 500ns
memory:
  alignment: 4KiB
  multisample_alignment: 4KiB
  small_texture_alignment: 4KiB
tiles:
  enabled: true
  max_attachments: 8
