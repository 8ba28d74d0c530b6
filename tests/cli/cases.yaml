# Kinds of fault that real engines have had. The first case of each is reduced from the public report under `source`,
# and the others vary it. The answers are model-labelled.
#
# A case with `queues` is a plan, run by `fgsim verify`; any other is run by `fgsim check`. `errors` is the exact list of
# error codes, and `culled` the exact list of culled passes; both are empty when left out. `says` is text that the
# messages must hold. With `help_fixes`, doing what the help says must leave a plan with no error.
shapes:
  - &target {format: rgba8_unorm, size: [128, 128]}
  - &chain {format: rgba8_unorm, size: [128, 128], mips: 2}
  - &array {format: rgba8_unorm, size: [128, 128], layers: 2}
  - &history {format: rgba8_unorm, size: [128, 128], history: true}
  - &depth {format: d32_float, size: [128, 128]}
  - &stencil {format: d24_unorm_s8_uint, size: [128, 128]}
  - &screen {format: bgra8_unorm, size: [128, 128], export: present}
  - &buffer {bytes: 64KiB}

kinds:
  - kind: a write for the next frame keeps its pass
    source: google/filament pull 4932
    cases:
      - name: reflections read last frame's color
        resources: {Last: *history, Overlay: *target, Screen: *screen}
        passes:
          - {name: Reflect, reads: [{resource: Last, previous: true}], writes: [Screen]}
          - {name: Wireframe, writes: [Overlay]}
          - {name: Keep, reads: [Screen], writes: [Last]}
        culled: [Wireframe]
      - name: a buffer, written on async compute from a transient
        resources: {Exposure: {bytes: 16, history: true}, Histogram: *buffer, Screen: *screen}
        passes:
          - {name: Tonemap, reads: [{resource: Exposure, previous: true}], writes: [Screen]}
          - {name: Count, type: compute, queue: compute, reads: [Screen], writes: [Histogram]}
          - {name: Adapt, type: compute, queue: compute, reads: [Histogram], writes: [Exposure]}
      - name: only the mip that the next frame reads
        resources: {Last: {<<: *chain, history: true}, Screen: *screen}
        passes:
          - {name: Reflect, reads: [{resource: Last, previous: true, mip: 1}], writes: [Screen]}
          - {name: KeepFull, writes: [{resource: Last, mip: 0}]}
          - {name: KeepHalf, writes: [{resource: Last, mip: 1}]}
        culled: [KeepFull]
      - name: history that feeds only itself
        resources: {Last: *history, Screen: *screen}
        passes:
          - {name: Accumulate, reads: [{resource: Last, previous: true}], writes: [Last]}
          - {name: Scene, writes: [Screen]}
        culled: [Accumulate]
      - name: history that no pass writes
        resources: {Last: *history, Screen: *screen}
        passes: [{name: Reflect, reads: [{resource: Last, previous: true}], writes: [Screen]}]
        errors: [undefined-read]

  - kind: culling follows chains, up to a side effect
    source: google/filament pull 5881
    cases:
      - name: a dead chain beside a live one
        resources: {Bright: *target, Bloom: *target, Ids: *target, Screen: *screen}
        passes:
          - {name: Threshold, writes: [Bright]}
          - {name: Blur, reads: [Bright], writes: [Bloom]}
          - {name: DrawIds, writes: [Ids]}
          - {name: Pick, reads: [Ids], side_effect: true}
          - {name: Scene, writes: [Screen]}
        culled: [Threshold, Blur]
      - name: a side effect holds a chain over three queues
        resources: {Seeds: *buffer, Counts: *buffer}
        passes:
          - {name: Upload, type: copy, queue: copy, writes: [Seeds]}
          - {name: Count, type: compute, queue: compute, reads: [Seeds], writes: [Counts]}
          - {name: Log, reads: [Counts], side_effect: true}
      - name: a layer that nobody reads
        resources: {Eyes: *array, Mask: *target, Screen: *screen}
        passes:
          - {name: RightMask, writes: [Mask]}
          - {name: Left, writes: [{resource: Eyes, layer: 0}]}
          - {name: Right, reads: [Mask], writes: [{resource: Eyes, layer: 1}]}
          - {name: Mirror, reads: [{resource: Eyes, layer: 0}], writes: [Screen]}
        culled: [RightMask, Right]
      - name: after keeps nothing alive
        resources: {Bright: *target, Screen: *screen}
        passes: [{name: Threshold, writes: [Bright]}, {name: Scene, after: [Threshold], writes: [Screen]}]
        culled: [Threshold]

  - kind: a read of what was not stored
    source: godotengine/godot pull 115530
    cases:
      - name: a copy of a color target
        resources: {Color: *target, Screen: *screen}
        passes:
          - {name: Scene, writes: [{resource: Color, load: clear, store: dont_care}]}
          - {name: Copy, type: copy, reads: [Color], writes: [Screen]}
        errors: [discarded-read]
        says: ["'Copy'", "'Color'", "'Scene'"]
      - name: the layer that was dropped, on async compute
        resources: {Eyes: *array}
        passes:
          - &keep-left {name: Left, writes: [{resource: Eyes, layer: 0}]}
          - &drop-right {name: Right, writes: [{resource: Eyes, layer: 1, store: dont_care}], side_effect: true}
          - {name: Measure, type: compute, queue: compute, reads: [Eyes], side_effect: true}
        errors: [discarded-read]
        says: [layer 1]
      - name: the layer that was stored
        resources: {Eyes: *array}
        passes:
          - *keep-left
          - *drop-right
          - {name: Measure, type: compute, queue: compute, reads: [{resource: Eyes, layer: 0}], side_effect: true}
      - name: history, a frame later
        resources: {Last: *history, Screen: *screen}
        passes:
          - {name: Reflect, reads: [{resource: Last, previous: true}], writes: [Screen]}
          - {name: Keep, writes: [{resource: Last, store: dont_care}]}
        errors: [discarded-read]

  - kind: depth in two states at once
    source: bevyengine/bevy pull 16631
    cases:
      - name: tested and sampled
        resources: {Z: *depth, Screen: *screen}
        passes:
          - &z-only {name: ZOnly, writes: [Z]}
          - {name: SoftParticles, reads: [{resource: Z, as: depth_read}, Z], writes: [Screen]}
      - name: while async compute samples it too
        resources: {Z: *depth, Screen: *screen}
        passes:
          - *z-only
          - {name: Occlusion, type: compute, queue: compute, reads: [Z], side_effect: true}
          - {name: SoftParticles, reads: [{resource: Z, as: depth_read}, Z], writes: [Screen]}
      - name: depth is sampled while stencil is written
        resources: {Z: *stencil, Screen: *screen}
        passes:
          - *z-only
          - {name: Decals, reads: [{resource: Z, aspect: depth}], modifies: [{resource: Z, aspect: stencil}], writes: [Screen]}
      - name: one missing barrier, with two kinds of reader
        resources: {Z: *depth}
        passes:
          - *z-only
          - {name: Reduce, type: compute, reads: [Z], side_effect: true}
          - {name: Decals, reads: [{resource: Z, as: depth_read}], side_effect: true}
        queues:
          graphics: [{barrier: Z, from: undefined, to: depth_write}, {pass: ZOnly}, {pass: Reduce}, {pass: Decals}]
        errors: [state-mismatch]
        says: ["to: [depth_read, srv_compute]"]
        help_fixes: true
      - name: written and sampled
        resources: {Z: *depth, Screen: *screen}
        passes: [*z-only, {name: Water, reads: [Z], modifies: [Z], writes: [Screen]}]
        errors: [conflicting-use]

  - kind: a pass writes what it reads in another state
    source: gfx-rs/wgpu pull 933
    cases:
      - name: its own dispatch size
        resources: {Groups: *buffer}
        passes:
          - &count {name: Count, type: compute, writes: [Groups]}
          - {name: Expand, type: compute, reads: [{resource: Groups, as: indirect}], modifies: [Groups], side_effect: true}
        errors: [conflicting-use]
        says: [indirect, storage]
      - name: it only reads them, in two ways
        resources: {Groups: *buffer}
        passes: [*count, {name: Expand, type: compute, reads: [{resource: Groups, as: indirect}, Groups], side_effect: true}]
      - name: one mip from the one above
        resources: {Pyramid: *chain}
        passes:
          - &top {name: Top, type: compute, writes: [{resource: Pyramid, mip: 0}]}
          - {name: Reduce, type: compute, reads: [{resource: Pyramid, mip: 0}], writes: [{resource: Pyramid, mip: 1}], side_effect: true}
      - name: one mip from a view of the whole chain
        resources: {Pyramid: *chain}
        passes:
          - {name: Clear, type: compute, writes: [Pyramid]}
          - {name: Reduce, type: compute, reads: [Pyramid], writes: [{resource: Pyramid, mip: 1}], side_effect: true}
        errors: [conflicting-use]

  - kind: no barrier, because the state does not change
    source: o3de/o3de pull 18148
    cases:
      - name: two dispatches on a buffer
        resources: {Tiles: *buffer}
        passes: &clear-and-bin
          - {name: Clear, type: compute, writes: [Tiles]}
          - {name: Bin, type: compute, modifies: [Tiles], side_effect: true}
        queues:
          graphics: [{barrier: Tiles, from: undefined, to: storage}, {pass: Clear}, {pass: Bin}]
        errors: [hazard]
        says: ["'Clear' (graphics, line", "'Bin' (graphics, line", "'Tiles'", in frame 1]
        help_fixes: true
      - name: on async compute, with a barrier on the wrong layer
        resources: {Tiles: *array}
        passes: *clear-and-bin
        queues:
          compute:
            - {barrier: Tiles, from: undefined, to: storage}
            - {pass: Clear}
            - {barrier: Tiles, from: storage, to: storage, layer: 0}
            - {pass: Bin}
        errors: [hazard]
        says: [layer 1]
        help_fixes: true
      - name: different mips need none
        resources: {Pyramid: *chain}
        passes:
          - {<<: *top, side_effect: true}
          - {name: Bottom, type: compute, writes: [{resource: Pyramid, mip: 1}], side_effect: true}
        queues:
          compute: [{barrier: Pyramid, from: undefined, to: storage}, {pass: Top}, {pass: Bottom}]
      - name: a dispatch and itself, a frame later
        resources: {Particles: {<<: *buffer, import: storage}}
        passes: [{name: Simulate, type: compute, modifies: [Particles]}]
        queues: {graphics: [{pass: Simulate}]}
        errors: [hazard]
        says: [in frame 2, in frame 1]
        help_fixes: true
      - name: two render passes on one target
        resources: {Screen: *screen}
        passes: &scene-and-hud [{name: Scene, writes: [Screen]}, {name: Hud, modifies: [Screen]}]
        queues:
          graphics:
            - &open {barrier: Screen, from: undefined, to: color_target}
            - {pass: Scene}
            - {pass: Hud}
            - &present {barrier: Screen, from: color_target, to: present}
        errors: [hazard]
        help_fixes: true
      - name: one render pass needs none
        resources: {Screen: *screen}
        passes: *scene-and-hud
        queues: {graphics: [*open, {pass: Scene}, {pass: Hud, merge: true}, *present]}

  - kind: memory shared across queues
    source: Themaister/Granite commit 217fe547
    cases:
      - &sharing
        name: with no fence
        resources: {Keys: *buffer, Bones: *buffer}
        passes:
          - {name: Sort, type: compute, queue: compute, writes: [Keys], side_effect: true}
          - {name: Skin, type: compute, writes: [Bones], side_effect: true}
        heaps: [{bytes: 131072}]
        placed: {Keys: {heap: 0, offset: 0}, Bones: {heap: 0, offset: 0}}
        queues:
          graphics: [&claim-bones {barrier: Bones, from: undefined, to: storage}, {pass: Skin}]
          compute: [&claim-keys {barrier: Keys, from: undefined, to: storage}, {pass: Sort}]
        errors: [alias-overlap]
        says: ["'Keys'", "'Bones'"]
      - <<: *sharing
        name: a texture and a buffer, fenced within the frame only
        resources: {Keys: *buffer, Bones: *target}
        queues:
          graphics: [{wait: compute, value: 1}, *claim-bones, {pass: Skin}]
          compute: [*claim-keys, {pass: Sort}, {signal: 1}]
        says: [in frame 2]
        help_fixes: true
      - <<: *sharing
        name: fenced both ways
        queues:
          graphics: [{wait: compute, value: 1}, *claim-bones, {pass: Skin}, {signal: 1}]
          compute: [{wait: graphics, value: 1, previous: true}, *claim-keys, {pass: Sort}, {signal: 1}]
        errors: []
        says: []
      - <<: *sharing
        name: side by side
        placed: {Keys: {heap: 0, offset: 0}, Bones: {heap: 0, offset: 65536}}
        errors: []
        says: []
      - <<: *sharing
        name: only the tail overlaps
        resources: {Keys: *array, Bones: *buffer}
        placed: {Keys: {heap: 0, offset: 0}, Bones: {heap: 0, offset: 65536}}

  - kind: a barrier on a queue that lacks its state
    source: godotengine/godot pull 98271
    cases:
      - name: the copy queue makes a texture readable
        resources: {Atlas: {<<: *target, export: srv_graphics}}
        passes: &stream [{name: Stream, type: copy, queue: copy, writes: [Atlas]}]
        queues:
          copy:
            - &writable {barrier: Atlas, from: undefined, to: copy_dst}
            - {pass: Stream}
            - &readable {barrier: Atlas, from: copy_dst, to: srv_graphics}
        errors: [illegal-queue]
        says: [srv_graphics]
      - name: graphics does it, after a wait
        resources: {Atlas: {<<: *target, export: srv_graphics}}
        passes: *stream
        queues:
          copy: [*writable, {pass: Stream}, {signal: 1}]
          graphics: [{wait: copy, value: 1}, *readable]
      - name: async compute makes a vertex buffer
        resources: {Mesh: {<<: *buffer, export: vertex}}
        passes: [{name: Skin, type: compute, queue: compute, writes: [Mesh]}]
        queues:
          compute: [{barrier: Mesh, from: undefined, to: storage}, {pass: Skin}, {barrier: Mesh, from: storage, to: vertex}]
        errors: [illegal-queue]
      - name: async compute takes a render target
        resources: {Color: {<<: *target, export: srv_compute}}
        passes: [{name: Scene, writes: [Color]}]
        queues:
          graphics: [{barrier: Color, from: undefined, to: color_target}, {pass: Scene}, {signal: 1}]
          compute: [{wait: graphics, value: 1}, {barrier: Color, from: color_target, to: srv_compute}]
        errors: [illegal-queue]
        says: [color_target]

  - kind: the next frame overtakes this one
    source: vblanco20-1/vulkan-guide pull 53, moved onto two queues
    cases:
      - name: async compute rewrites a buffer that graphics reads
        resources: {Lights: *buffer}
        passes: &cull-and-shade
          - {name: Cull, type: compute, queue: compute, writes: [Lights]}
          - {name: Shade, type: compute, reads: [Lights], side_effect: true}
        queues:
          compute:
            - &to-write {barrier: Lights, from: undefined, to: storage}
            - {pass: Cull}
            - &to-read {barrier: Lights, from: storage, to: srv_compute}
            - {signal: 1}
          graphics: [{wait: compute, value: 1}, {pass: Shade}]
        errors: [race]
        says: [in frame 2, "'Shade' (graphics, line", "previous: true"]
        help_fixes: true
      - name: a wait on the frame before holds it back
        resources: {Lights: *buffer}
        passes: *cull-and-shade
        queues:
          compute: &held-back [{wait: graphics, value: 1, previous: true}, *to-write, {pass: Cull}, *to-read, {signal: 1}]
          graphics: [{wait: compute, value: 1}, {pass: Shade}, {signal: 1}]
      - name: the signal comes before the read
        resources: {Lights: *array}
        passes: *cull-and-shade
        queues:
          compute: *held-back
          graphics: [{wait: compute, value: 1}, {signal: 1}, {pass: Shade}]
        errors: [race]
        help_fixes: true
      - name: the copy queue is held back through a third queue
        resources: {Lights: *buffer}
        passes: [{name: Upload, type: copy, queue: copy, writes: [Lights]}, {name: Shade, type: compute, reads: [Lights], side_effect: true}]
        queues:
          copy: [{wait: compute, value: 1, previous: true}, {barrier: Lights, from: undefined, to: copy_dst}, {pass: Upload}, {signal: 1}]
          graphics: [{wait: copy, value: 1}, {barrier: Lights, from: copy_dst, to: srv_compute}, {pass: Shade}, {signal: 1}]
          compute: [{wait: graphics, value: 1}, {signal: 1}]
      - name: history is rewritten while it is read as previous
        resources: {Lights: *history}
        passes:
          - {name: Cull, type: compute, queue: compute, writes: [Lights]}
          - {name: Shade, type: compute, reads: [{resource: Lights, previous: true}], side_effect: true}
        placed: {Lights: {state: srv_compute}}
        queues:
          compute: [*to-write, {pass: Cull}, *to-read, {signal: 1}]
          graphics: [{wait: compute, value: 1, previous: true}, {pass: Shade}]
        errors: [race]
        help_fixes: true

  - kind: contents are given up while they are needed
    source: google/filament pull 1133
    cases:
      - name: each pass opens the back buffer from undefined
        resources: {Screen: *screen}
        passes: *scene-and-hud
        queues: {graphics: [*open, {pass: Scene}, *open, {pass: Hud}, *present]}
        errors: [wrong-contents]
        says: ["'Hud'", "the write of pass 'Scene'", "the barrier (graphics, line 7) destroyed", "'from: color_target' at line 7"]
      - name: the second barrier keeps them
        resources: {Screen: *screen}
        passes: *scene-and-hud
        queues:
          graphics: [*open, {pass: Scene}, {barrier: Screen, from: color_target, to: color_target}, {pass: Hud}, *present]
      - name: a discard before present
        resources: {Screen: *screen}
        passes: [{name: Scene, writes: [Screen]}]
        queues: {graphics: [*open, {pass: Scene}, {discard: Screen}, *present]}
        errors: [wrong-contents]
        says: ["'Screen'", "the discard (graphics, line 7)"]
      - name: a barrier for one layer takes the whole of an imported array
        resources: {Probes: {<<: *array, import: srv_graphics}}
        passes: &refresh [{name: Refresh, writes: [{resource: Probes, layer: 0}]}]
        queues:
          graphics:
            - {barrier: Probes, from: undefined, to: color_target}
            - {pass: Refresh}
            - {barrier: Probes, from: color_target, to: srv_graphics}
        errors: [wrong-contents]
        says: [layer 1]
      - name: it takes that layer alone
        resources: {Probes: {<<: *array, import: srv_graphics}}
        passes: *refresh
        queues:
          graphics:
            - {barrier: Probes, from: undefined, to: color_target, layer: 0}
            - {pass: Refresh}
            - {barrier: Probes, from: color_target, to: srv_graphics, layer: 0}
      - name: last frame's history is opened from undefined
        resources: {Last: *history}
        passes: [{name: Blend, type: compute, reads: [{resource: Last, previous: true}], writes: [Last], side_effect: true}]
        queues:
          graphics:
            - {barrier: Last, from: undefined, to: srv_compute, previous: true}
            - {barrier: Last, from: undefined, to: storage}
            - {pass: Blend}
        errors: [wrong-contents]
