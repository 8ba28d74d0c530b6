# yaml-language-server: $schema=../schemas/device.schema.json
# The costs are illustrative: they were not measured on any GPU.
fgsim_device: 1
name: vulkan
description: Vulkan with three queue families
api: vulkan
queues:
  - {name: graphics, kind: graphics}
  - {name: compute, kind: compute}
  - {name: copy, kind: copy, contends: false}
costs:
  bandwidth: 400GB/s
  pass_overhead: 2us
  barrier_batch: 4us
  barrier: 250ns
  split_barrier: 500ns
  fence: 20us
  overlap_slowdown: 1.25
memory:
  # bufferImageGranularity. It differs by GPU, from 1 byte to the specification's limit of 128 KiB.
  granularity: 1KiB
