"""What the tests of `fgsim advise` share."""

import json

import yaml
from support import ROOT, CommandTest, validate

OBSTACLES = yaml.safe_load((ROOT / "tests" / "cli" / "obstacles.yaml").read_text("utf-8"))
OVERLAP = OBSTACLES["a pass that could overlap"]["frame"]
FIGURES = ["frame_us", "heap_bytes", "total_bytes", "waits"]

# Two changes keep the image and are independent: SSAO could overlap, and Scratch is idle while Large is live.
TWO_OBSTACLES = """\
resources:
  Scratch: {bytes: 16MiB}
  Large: {bytes: 16MiB}
  A: {bytes: 64KiB}
  B: {bytes: 64KiB}
  AO: {bytes: 64KiB}
  Color: {format: rgba16_float, size: [512, 512]}
  Out: {format: rgba8_unorm, size: [512, 512], export: present}
passes:
  - {name: P1, cost: 1ms, writes: [Scratch]}
  - {name: P2, cost: 1ms, reads: [Scratch], writes: [A]}
  - {name: P3, cost: 1ms, reads: [A], writes: [Large]}
  - {name: P4, cost: 1ms, reads: [Large], writes: [B]}
  - {name: P5, cost: 1ms, reads: [B], writes: [Scratch]}
  - {name: SSAO, type: compute, cost: 3ms, writes: [AO]}
  - {name: Light, cost: 1ms, reads: [Scratch, AO], writes: [Color]}
  - {name: Tonemap, cost: 1ms, reads: [Color], writes: [Out]}
"""


class AdviseTest(CommandTest):
    def path_of(self, frame):
        return self.write("frame.yaml", frame) if isinstance(frame, (str, dict)) else frame

    def advise(self, frame, *options, code=0):
        """The JSON document, which must fit the schema. `frame` is a path, or a frame's text."""
        document = json.loads(self.fgsim("advise", self.path_of(frame), "--format", "json", *options, code=code).stdout)
        validate(document, "advice")
        return document

    def assert_promise_is_kept(self, frame, options, advice, output="changed.yaml"):
        self.fgsim("advise", self.path_of(frame), *options, "--apply", advice["id"], "-o", output)
        [result] = self.results(output, *advice["options"])
        self.assertEqual({key: result["summary"][key] for key in FIGURES}, {key: advice[key] for key in FIGURES})
        return result
