# Each case is an invalid frame, plan or device, with every diagnostic that it must give. `errors` lists their codes in
# order, and each ‸ marks the location of one. `says` is part of a message or its help. `invalid` lists the resources and
# then the passes that the analysis must not report on. Plans are for every-key.frame.yaml on the generic device.

# The file as a whole
- {frame: "‸", errors: bad-value, says: the file is empty}
- {frame: "‸[a]", errors: bad-value, says: must be a map}
- {frame: "fgsim: ‸2\nnew_key: 1", errors: bad-value, says: newer fgsim}
- {frame: "‸fgsim_plan: 1\nqueues: {}", errors: unknown-key, says: marks a plan}
- {frame: "passes: ‸[{name: A}\nname: x", errors: syntax, says: "'[' is not closed"}
- {frame: "passes:\n  - {name: A, reads: [X‸}", errors: syntax, says: does not match}
- {frame: "passes:\n  - {name: A cost‸: 1ms}", errors: syntax, says: "',' or '}' is missing"}
- {frame: "passes:\n  - name: A\n    cost‸:1ms\n    type: copy", errors: syntax, says: space after}
- {frame: "passes:\n  - name: A\n    cost‸ = 1ms\n    type: copy", errors: syntax, says: "key: value"}
- {frame: "‸// Mine\n# Note\nfgsim: 1", errors: syntax, says: kind of comment}
- {frame: "params: {taa: true}\npasses: [{name: A, enabled: ‸! taa}]", errors: syntax, says: not taa}
- {frame: "params: {taa: true}\npasses:\n  - name: A\n    enabled: ‸!taa", errors: syntax, says: not taa}
- {frame: "passes:\n  - ‸Draw:\n    side_effect: true", errors: unknown-key, says: "put 'name: '", invalid: (pass 1)}
- {frame: "resources: {A: {bytes: 1}, B: {bytes: 1}}\npasses: [{name: P, writes: [‸A B]}]", errors: unknown-name, says: several names, invalid: [A, B]}
- {frame: "name: a\n‸---\nname: b", errors: syntax, says: second document}
- {frame: "{name: a}\n‸,", errors: syntax, says: text follows}
- {frame: "name: ‸\"a\\\"\npasses: []\n", errors: syntax, says: never closed}
- {frame: "passes: [{name: ‸'it''s}]\n", errors: syntax, says: never closed}
- {frame: "name: ‸*nowhere", errors: syntax, says: no anchor}
- {frame: "passes: &a [‸*a]", errors: syntax, says: inside the value}
- {frame: "‸[a]: 1", errors: syntax, says: a key must be text}
- {frame: "<<: ‸5", errors: syntax, says: merges a map}
- {frame: "name: a‸\0", errors: syntax, says: control character}
- {frame: "resources:\n‸\tA: {bytes: 1}", errors: syntax, says: tab}
- {frame: "‸resorces: {A: {bytes: 1}}\npasses: [{name: P, writes: A}]", errors: unknown-key, says: "mean 'resources'"}
- {frame: "‸textures: {A: {bytes: 1}}\npasses: [{name: P, writes: A}]", errors: unknown-key}
- {frame: "resources: ‸[{name: A}]\npasses: [{name: P, writes: A}]", errors: bad-value}
- {frame: "resources: {A: {bytes: 1}}\npasses: ‸{P: {writes: A}}", errors: bad-value, invalid: A}

# Resources
- {frame: "resources: {A: {format: r8_unorm, size: [‸1,920, 1080]}}", errors: bad-value, says: thousands, invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: [512,‸1,024]}}", errors: bad-value, says: thousands, invalid: A}
- {frame: "resources: {A: {bytes: 1}, ‸A: {bytes: 2}}", errors: duplicate-name, invalid: A}
- {frame: "resources: {A: {bytes: 1, ‸bytes: 2}}", errors: duplicate-name, invalid: A}
- {frame: "resources: {‸'': {bytes: 1}}", errors: bad-value, invalid: [""]}
- {frame: "resources: {‸A: {}}", errors: bad-value, says: neither, invalid: A}
- {frame: "resources: {A: ‸4096}", errors: bad-value, invalid: A}
- {frame: "resources: {A: ‸{format: r8_unorm}}", errors: bad-value, says: "needs 'size'", invalid: A}
- {frame: "resources: {A: {‸size: [4, 4], mips: 2}}", errors: bad-value, says: add a 'format', invalid: A}
- {frame: "resources: {A: {‸fromat: r8_unorm, size: [4, 4]}}", errors: unknown-key, says: "mean 'format'", invalid: A}
- {frame: "resources: {Größe: {format: ‸rgba8_unrom, size: [4, 4]}}", errors: bad-value, says: "'rgba8_unorm'", invalid: Größe}
- {frame: "resources: {A: {format: ‸d32, size: [4, 4]}}", errors: bad-value, says: "mean 'd32_float'", invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: [‸0, ‸-4]}}", errors: [bad-value, bad-value], invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: [4, ‸4294967296]}}", errors: bad-value, says: too large, invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: ‸[4]}}", errors: bad-value, invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: [4, 4], mips: ‸all}}", errors: bad-value, says: full, invalid: A}
- {frame: "resources: {A: {bytes: ‸1.5}}", errors: bad-value, invalid: A}
- {frame: "resources: {A: {bytes: ‸64KB}}", errors: bad-value, says: KiB, invalid: A}
- {frame: "resources: {A: {bytes: ‸99999999999TiB}}", errors: bad-value, says: too large, invalid: A}
- {frame: "resources: {A: {bytes: 1, export: ‸presnt}}", errors: bad-value, says: "mean 'present'", invalid: A}
- {frame: "resources: {A: {bytes: 1, history: ‸ture}}", errors: bad-value, says: "mean 'true'", invalid: A}
- {frame: "resources:\n  A:\n    ‸bytes:\n  null: {bytes: 1}", errors: bad-value, says: not nothing, invalid: A}
- {frame: "resources: {A: &a {bytes: ‸0}, B: *a, C: {<<: *a}}", errors: bad-value, invalid: [A, B, C]}

# Sizes
- frame: |
    resources:
      Tail: {format: r8_unorm, size: {of: A}}
      A: {format: r8_unorm, size: {of: ‸B}}
      B: {format: r8_unorm, size: {of: A}}
  errors: cycle
  says: "'A' -> 'B' -> 'A'"
  invalid: [Tail, A, B]
- {frame: "resources: {A: {format: r8_unorm, size: {of: ‸A}}}", errors: cycle, invalid: A}
- {frame: "resources: {B: {bytes: 1}, A: {format: r8_unorm, size: {of: ‸B}}}", errors: bad-value, says: buffer, invalid: A}
- {frame: "resources: {A: {format: r8_unorm, size: {of: ‸Z}}}", errors: unknown-name, invalid: A}
- frame: |
    resources:
      A: {format: r8_unorm, size: [4, 4]}
      B: {format: r8_unorm, size: {of: A, scale: ‸0.0}}
      C: {format: r8_unorm, size: {of: B}}
      D: {format: r8_unorm, size: {of: ‸A, scale: 1e30}}
  errors: [bad-value, bad-value]
  invalid: [B, C, D]

# Passes
- {frame: "passes: [{name: P}, {name: ‸P, after: P}]", errors: duplicate-name}
- {frame: "passes: [‸{cost: 1ms}, {name: Q, after: P}]", errors: bad-value, says: "needs 'name'"}
- {frame: "passes: [{name: P, cost: ‸5}]", errors: bad-value, says: "pass 'P': 'cost' must be a time with a unit"}
- {frame: "passes: [{name: P, cost: ‸-1ms}]", errors: bad-value}
- {frame: "passes: [{name: P, type: ‸computer}]", errors: bad-value, says: "mean 'compute'", invalid: P}
- {frame: "passes: [{name: Blur}, {name: Q, after: [‸Blurr]}]", errors: unknown-name, says: "mean 'Blur'"}
- frame: "resources: {Depth: {bytes: 1}}\npasses: [{name: P, writes: ‸Dpeth}, {name: Q, reads: Dpeth}]"
  errors: unknown-name
  says: "mean 'Depth'"
  invalid: Depth
- {frame: "resources: {A: {bytes: 1}}\npasses: [{name: P, ‸write: [A]}]", errors: unknown-key, says: "mean 'writes'"}
- {frame: "resources: {A: {bytes: 1}}\npasses: [{name: P, ‸outputs: [A]}]", errors: unknown-key, invalid: [A, P]}
- {frame: "resources: {A: {bytes: 1}}\npasses: [{name: P, writes: [], ‸writes: A}]", errors: duplicate-name, invalid: [A, P]}
- {frame: "resources: {A: {bytes: 1}}\npasses: [{name: P, writes: {resource: A, mip: ‸x}}]", errors: bad-value, invalid: A}
- {frame: "resources: {A: {bytes: 1}}\npasses: [{name: P, writes: [{‸name: A}]}]", errors: unknown-key, invalid: A}
- {frame: "resources: {A: {bytes: 1}, B: {bytes: 1}}\npasses:\n- name: P\n  writes: ‸A, B", errors: unknown-name, invalid: [A, B]}

# Plans
- {plan: "‸fgsim: 1", errors: unknown-key, says: marks a frame}
- {plan: "heaps: [‸{}]", errors: bad-value, says: "needs 'bytes'"}
- {plan: "resources: {‸Dept: {heap: ‸-1}}", errors: [unknown-name, bad-value], says: "mean 'Depth'"}
- {plan: "resources: {Depth: ‸{offset: 64}}", errors: bad-value, says: "needs 'heap'"}
- {plan: "queues: ‸[{pass: Draw}]", errors: bad-value}
- {plan: "queues: {‸gfx: [{pass: ‸Drew}]}", errors: [unknown-name, unknown-name], says: "'graphics', 'compute', 'copy'"}
- {plan: "queues: {copy: [‸Draw, ‸{run: Draw}, {‸singal: 1}]}", errors: [bad-value, unknown-key, unknown-key]}
- {plan: "queues: {copy: [{pass: Draw, ‸signal: 1}]}", errors: unknown-key}
- {plan: "queues: {copy: [‸{wait: copy}]}", errors: bad-value, says: "needs 'value'"}
- {plan: "queues: {copy: [‸{barrier: Depth, to: [‸srv]}]}", errors: [bad-value, bad-value], says: "needs 'from'"}
- {plan: "queues: {copy: [{barrier: no, from: common, to: common, release: copy, ‸acquire: copy}]}", errors: bad-value}

# Devices
- {device: "‸name: x", errors: bad-value, says: "needs 'queues'"}
- {device: "‸queues: [{name: a, kind: copy}]", errors: bad-value, says: no graphics queue}
- {device: "queues: [{name: a, kind: graphics}, {name: ‸a, kind: copy}]", errors: duplicate-name}
- {device: "queues: [{name: ‸auto, kind: graphics}]", errors: bad-value}
- device: |
    queues: [{name: a, kind: graphics}]
    costs: {bandwidth: ‸400, fence: ‸2s, overlap_slowdown: ‸0.5}
    memory: {alignment: ‸100}
  errors: [bad-value, bad-value, bad-value, bad-value]
