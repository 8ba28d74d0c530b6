# Imported from the Raptor graph 'raptor-sample'. Check each assumption against the engine.
# Assumed: all passes run on the graphics queue, and their costs are left to be estimated.
# Assumed: the window is 1280x800; textures with no 'resolution' follow it.
# Assumed: a 'reference' output is changed in place, so it is listed under 'modifies'.
fgsim: 1
name: sample
engine: Raptor

resources:
  lit: {format: rgba16_float, size: [640, 400]}
  # Assumed: one r8_uint texel for each 16x16 pixels of the window.
  # Assumed: the engine supplies its contents, as no enabled pass produces them.
  rates: {format: r8_uint, size: [80, 50], import: shading_rate}
  # Assumed: this is a result of the frame: the graph marks none, and no pass uses the outputs of 'resolve'.
  shown: {format: rgba8_unorm, size: [1280, 800], export: srv_graphics}
  z: {format: d32_float, size: [640, 400]}
  albedo: {format: rgba8_srgb, size: [640, 400]}
  # Assumed: 1 MiB, as the graph gives no size for a buffer.
  # Assumed: it is read as indirect arguments, going by its name.
  indirect_draws: {bytes: 1MiB}
  # Assumed: rgba8_unorm with one mip and one layer, as only the engine's code describes it.
  # Assumed: 'external' means that the engine samples it outside the graph.
  pyramid: {format: rgba8_unorm, size: [1280, 800], export: srv_graphics}
  # Assumed: 1 MiB, as the graph gives no size for a buffer.
  # Assumed: the engine supplies its contents, as no enabled pass produces them.
  counters: {bytes: 1MiB, import: srv_compute}

passes:
  - name: early
    writes: [{resource: albedo, load: clear}, {resource: z, load: clear}]

  # Assumed: 'z' stays as another pass declares it, where this one says d16_unorm at 640x400.
  - name: prepass
    enabled: false
    writes: [{resource: z, load: clear}]

  - name: reduce
    type: compute
    reads: [z]
    writes: [pyramid]

  - name: cull
    type: compute
    reads: [pyramid]
    writes: [indirect_draws]

  # Assumed: it changes 'z', an 'attachment' input that is not among its outputs.
  - name: late
    reads: [{resource: indirect_draws, as: indirect}]
    modifies: [albedo, z]

  # Assumed: its 'reference' input 'z' is read.
  - name: shade
    reads: [albedo, z, {resource: rates, as: shading_rate}]
    writes: [{resource: lit, load: clear}]

  # Assumed: it changes 'lit', an 'attachment' input that is not among its outputs.
  # Assumed: it changes 'z', an 'attachment' input that is not among its outputs.
  - name: glass
    modifies: [lit, z]

  # Assumed: the unknown key 'priority' does not matter.
  # Assumed: it runs after 'glass', as in the file: both change 'lit'.
  # Assumed: it changes 'lit', an 'attachment' input that is not among its outputs.
  - name: lines
    modifies: [lit]

  # Assumed: ray tracing runs like a compute pass; the graph does not list its acceleration structures.
  # Assumed: it runs after 'lines', and so reads its changes to 'lit'.
  # Assumed: it samples 'rates', as a dispatch has no shading rate.
  - name: resolve
    type: compute
    reads: [lit, rates]
    writes: [shown]

  # Assumed: it has a side effect and is pinned: the graph does not say what it writes.
  - name: readback
    type: compute
    side_effect: true
    pinned: true
    reads: [counters]
