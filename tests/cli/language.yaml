# For test_language.py. In `values`, n is 0 and q is high.
values:
  1 + 2 * 3 - 4: "3"
  1080 / 16 * 2: "135"
  0.1 * 3 == 0.3: "true"
  floor(7 / 2) + ceil(7 / 2) * 10: "43"
  floor(-7 / 2): "-4"
  -1 % 3: "2"
  -2 ^ 2 + 2 ^ 3 ^ 2: "508"
  2 ^ -2: "0.25"
  max(1, min(5, 3), 2): "3"
  4 / n if n > 0 else 7: "7"
  n != 0 and 4 / n > 1: "false"
  not n >= 1 and q == 'high' or false: "true"
  1.5ms + 40 us * 2: 1580us
  1MiB / 1KiB: "1024"

expansions:
  a plain frame keeps names that look like the language:
    frame: |
      resources: {repeat: {bytes: 4, export: common}}
      passes: [{name: "$(a) $$( {b}/c", writes: [repeat]}]
    live: ["$(a) $$( {b}/c"]
  sizes round up, and scales are exact:
    frame: |
      params: {w: 1001}
      resources:
        A: {format: {of: B}, size: [w / 2, 9]}
        B: {format: rg16_float, size: {of: A, scale: 2 / 3}, export: common}
      passes: [{name: P$$(w), writes: A}, {name: Q, reads: A, writes: B}]
    live: [P$(w), Q]
    drawn: [501x9, 334x6]
  each kind of repetition:
    frame: |
      passes:
        - {name: A$(i)$(eye), repeat: {i: 2, eye: [l, r]}, side_effect: true}
        - {name: B$(i), repeat: {i: {from: 2, down_to: 1}}, scope: Down, side_effect: true}
        - {name: C, repeat: {i: {from: 2, to: 1}}, side_effect: true}
        - {repeat: {v: [{name: Wall, n: 3}]}, passes: [{name: $(v.name)$(v.n + 1), scope: In, side_effect: true}]}
    live: [A0l, A0r, A1l, A1r, B2, B1, Wall4]
    scopes: [i=0/eye=l, i=0/eye=r, i=1/eye=l, i=1/eye=r, Down, Down, v=Wall/In]
  groups nest, and have resources of their own:
    frame: |
      resources: {Out: {bytes: 4, export: common}, Spare: {bytes: 4}, Never: {bytes: 4}}
      groups:
        Fill: {outputs: To, params: {n: 1}, resources: {To: {bytes: 4}}, passes: [{name: F$(n), writes: To}]}
        Outer:
          outputs: To
          passes: [{use: Fill, with: {n: 1 + 1}}, {name: Use, reads: Fill/To, writes: To, after: Fill}]
      passes:
        - {use: Outer, with: {To: Out}}
        - {use: Fill, name: Off, enabled: false, with: {To: Spare}}
        - {use: Fill, repeat: {i: 0}, with: {To: Never}}
    live: [Outer/Fill/F2, Outer/Use]
    scopes: [Outer/Fill, Outer]
  an overlay inserts and overrides, and a shared file counts once:
    files:
      lib/shared.yaml: "{params: {n: 1}, resources: {Out: {bytes: 4, export: common}}}"
      lib/base.yaml: "{include: shared.yaml, passes: [{name: A$(n), writes: Out}, {name: B, modifies: Out}, {name: C, modifies: Out}]}"
    frame: |
      extends: lib/base.yaml
      include: lib/../lib/shared.yaml
      override: {params: {n: 2}, resources: {Out: {bytes: 3KiB}}, passes: {B: {enabled: false}}}
      passes:
        - {name: Z, insert_after: Y, modifies: Out}
        - {name: X, insert_before: B, modifies: Out}
        - {name: Y, insert_after: B, modifies: Out}
    live: [A2, X, Y, Z, C]
    drawn: [3 KiB]
  a disabled effect hands its input on:
    frame: |
      resources:
        In: {format: rgba16_float, size: [64, 64], import: srv_graphics}
        Out: {format: rgba8_unorm, size: [64, 64], export: present}
      passes:
        - name: Post
          input: In
          output: Out
          chain:
            - {name: A, reads: input, writes: output, target: {size: {of: input, scale: 0.5}}}
            - {name: B, reads: input, writes: output, target: {size: [2, 2]}, enabled: false}
            - {name: C, reads: input, writes: output, target: {size: {of: input, scale: 0.5}}}
            - {name: D, reads: input, writes: output}
            - {name: E, reads: input, writes: output, enabled: false}
    live: [A, C, D]
    drawn: [32x32, 16x16]
  shader parameters and CPU costs take expressions and bound names:
    frame: |
      params: {n: 2, threaded: false}
      cpu: {game_thread: 1ms * n, rhi_thread: threaded}
      resources: {Out: {bytes: 4, export: common}}
      groups:
        G:
          outputs: To
          passes:
            - name: P
              type: compute
              cpu: {draws: n + 1}
              parameters: [{name: K, type: float4, count: n}, {name: U, type: rw_buffer, resource: To, access: writes}]
      passes: [{use: G, with: {To: Out}}]
    live: [G/P]
  a chain with no effect on still writes its output:
    frame: |
      resources: {In: {bytes: 4, import: srv_graphics}, Out: {bytes: 4, export: common}}
      passes: [{name: Post, input: In, output: Out, chain: [{name: A, reads: input, writes: output, enabled: false,
                                                            target: {bytes: 4}}]}]
    live: [Post/Passthrough]
  a fallback is read only when the producer is off:
    frame: |
      resources: {A: {bytes: 4}, B: {bytes: 4}, C: {bytes: 4}, ForA: {bytes: 4}, ForB: {bytes: 4}}
      passes:
        - {name: A, writes: A}
        - {name: B, writes: B, enabled: false}
        - {name: ForA, writes: ForA}
        - {name: ForB, writes: ForB}
        - name: Use
          side_effect: true
          reads: [{resource: A, fallback: ForA}, {resource: B, fallback: ForB}, {resource: C, fallback: []}]
    live: [A, ForB, Use]

errors:
  a misspelled parameter:
    frame: "params: {width: 4}\nresources: {A: {bytes: 2 * widht}}"
    code: unknown-name
    says: did you mean 'width'?
    at: frame.yaml:2:28
  a fault in analysis tells how it was reached:
    files:
      base.yaml: |
        resources: {A: {bytes: 4}}
        groups: {G: {passes: [{name: P, reads: A}]}}
        passes: [{use: G, name: G$(eye), repeat: {eye: [1]}}]
    frame: "include: base.yaml"
    code: undefined-read
    says: G1/P
    at: base.yaml:2:40
    notes: ["in group 'G', used here", in repetition eye = 1, included from here]
  mixed units: {frame: "passes: [{name: A, cost: 1ms + 1}]", code: bad-value, says: a time with a number, at: "frame.yaml:1:30"}
  division by zero: {frame: "passes: [{name: A, cost: 1ms / 0}]", code: bad-value, says: division by 0}
  overflow: {frame: "resources: {A: {bytes: 2 ^ 64}}", code: bad-value, says: no exact result}
  a comma in a flow map: {frame: "resources: {A: {bytes: max(1, 2)}}", code: bad-value, says: in quotes}
  an include loop: {files: {b.yaml: "include: frame.yaml"}, frame: "include: b.yaml", code: cycle,
                    says: "'frame.yaml' -> 'b.yaml' -> 'frame.yaml'"}
  a missing include: {frame: "include: none.yaml", code: io, says: none.yaml, at: "frame.yaml:1:10"}
  a group loop: {frame: "{groups: {A: {passes: {use: B}}, B: {passes: {use: A}}}, passes: [{use: A}]}", code: cycle,
                 says: "'A' -> 'B' -> 'A'"}
  a format loop: {frame: "resources: {A: {format: {of: A}, size: [1, 1]}}", code: cycle, says: formats refer}
  a missing input: {frame: "{groups: {G: {inputs: X, passes: []}}, passes: [{use: G}]}", code: bad-value, says: "for 'X'"}
  a written input: {frame: "{groups: {G: {inputs: X, passes: {name: P, writes: X}}}, passes: [{use: G, with: {X: A}}]}",
                    code: illegal-use, says: is an input}
  a misspelled anchor: {frame: "passes: [{name: Tonemap}, {name: B, insert_after: Tonmap}]", code: unknown-name,
                      says: "did you mean 'Tonemap'"}
  a misspelled override: {frame: "{passes: [{name: Tonemap}], override: {passes: {Tonmap: {cost: 1ms}}}}",
                        code: unknown-name, says: "did you mean 'Tonemap'"}
  a fallback hides no wrong order:
    frame: |
      resources: {A: {bytes: 4}, B: {bytes: 4, import: srv_graphics}}
      passes: [{name: Use, side_effect: true, reads: {resource: A, fallback: B}}, {name: Make, writes: A}]
    code: undefined-read
    says: "'A'"
  too many repetitions: {frame: "passes: [{name: A, repeat: {i: 10 ^ 15}}]", code: limit, says: 250000 times}
  too large an expansion: {frame: "passes: [{repeat: {i: 9999}, passes: [{repeat: {j: 9999}, passes: []}]}]", code: limit,
                           says: expands to more than}
  too deep an expression:
    frame: "resources: {A: {bytes: ----------------------------------------------------------------------1}}"
    code: limit
    says: nests more than
