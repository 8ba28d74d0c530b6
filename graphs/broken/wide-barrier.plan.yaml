# The barrier stalls every stage, though it only has to order two dispatches.
device: vulkan
frames: 1
queues:
  graphics:
    - {pass: Emit}
    - pipeline_barrier: {src_stage: all_commands, src_access: memory_write, dst_stage: all_commands, dst_access: memory_read}
    - {pass: Sort}
