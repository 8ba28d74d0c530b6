# The barrier names a read of vertices, which a compute shader never makes.
device: vulkan
frames: 1
queues:
  graphics:
    - {pass: Emit}
    - pipeline_barrier: {src_stage: compute_shader, src_access: shader_write,
                         dst_stage: compute_shader, dst_access: [shader_read, vertex_attribute_read]}
    - {pass: Sort}
