import json
import re

from support import CLEAN, DEFERRED, ROOT, CommandTest
from test_verify import BY_HAND

FRAME = """\
resources:
  Depth: {format: d32_float, size: [256, 256]}
  AO: {format: r8_unorm, size: [256, 256]}
  Color: {format: rgba8_unorm, size: [256, 256]}
  Blurred: {format: rgba8_unorm, size: [256, 256]}
  Debug: {format: rgba8_unorm, size: [256, 256]}
  Overlay: {format: rgba8_unorm, size: [256, 256]}
  Out: {format: rgba8_unorm, size: [256, 256], export: present}
passes:
  - {name: Prepass, cost: 1ms, writes: [Depth]}
  - {name: SSAO, type: compute, queue: compute, cost: 1ms, reads: [Depth], writes: [AO]}
  - {name: Light, cost: 1ms, reads: [AO], writes: [Color]}
  - {name: Blur, scope: Post/Soft, type: compute, queue: auto, cost: 2ms, reads: [Color], writes: [Blurred]}
  - {name: Tonemap, scope: Post, cost: 1ms, reads: [Blurred], writes: [Out]}
  - {name: DrawDebug, writes: [Debug]}
  - {name: ShowDebug, reads: [Debug], writes: [Overlay]}
  - {name: Compose, enabled: false, reads: [Overlay], modifies: [Out]}
"""


class Explain(CommandTest):
    def says(self, name, *parts, frame=FRAME, options=()):
        text = self.fgsim("explain", self.write("frame.yaml", frame), *name, "--device", "ideal", *options).stdout
        for part in parts:
            self.assertIn(part, text)

    def test_culled_and_kept(self):
        self.says(["DrawDebug"], "Why was it culled?", "only 'ShowDebug' reads, and that is culled too")
        self.says(["ShowDebug"], "nothing reads", "'Compose' would use it, if enabled")
        self.says(["Compose"], "It is disabled")
        self.says(["DrawDebug"], "Only --no-cull", options=["--no-cull"])
        self.says(["Light"], "'Blur' reads 'Color' from 'Light'", "'Tonemap' is the last to write 'Out'")

    def test_overlap(self):
        self.says(["SSAO"], "Why does it not overlap?", "For 1 ms of it, graphics waits for compute 1", "No order can help")
        self.says(["Blur"], "only --order time moves")
        shadows = FRAME + "  - {name: Shadows, cost: 1ms, side_effect: true}\n"
        self.says(["SSAO"], "'Shadows' could run beside it", frame=shadows, options=["--order", "declared"])
        self.says(["SSAO"], "1 ms of its 1 ms run beside 'Shadows'", frame=shadows, options=["--order", "time"])

    def test_barriers_and_waits(self):
        self.says(["Light"], "'Light' must not touch 'AO' until 'SSAO' is done with it on compute",
                  "'SSAO' leaves it in storage, and 'Light' needs srv_graphics")
        self.says(["Out"], "At 5 ms, pass 'Tonemap' on graphics writes 'Out' as color_target", "must leave it in present")

    def test_memory(self):
        self.says(["Depth"], "What shares its memory?", "of it with '")
        self.says([], "512 KiB in 2 transients", "'Color': 256 KiB, live from 'Light' to 'Blur'")

    def test_sharers_are_those_whose_bytes_overlap(self):
        count = 330
        sizes = {f"R{n}": 65536 * (1 + n * 7 % 5) for n in range(count)}
        frame = self.write("f.json", {
            "resources": {name: {"bytes": size} for name, size in sizes.items()},
            "passes": [{"name": f"P{n}", "type": "compute", "side_effect": True, "writes": f"R{n}",
                        "reads": [f"R{n - back}" for back in (1, 9) if n >= back]} for n in range(count)]})
        self.fgsim("report", frame, "-o", "out", code=2, env={"PATH": ""})
        start = {name: each["offset"] for name, each in json.loads(self.read("out/plan.json"))["resources"].items()}
        cut_short = re.findall(r'"What shares its memory\?"(.*?)\]', self.read("out/index.html"))
        for name, answer in zip(sizes, cut_short, strict=True):
            expected = [other for other in sizes if other != name
                        and start[other] < start[name] + sizes[name] and start[name] < start[other] + sizes[other]]
            more = sum(map(int, re.findall(r"and (\d+) more", answer)))
            self.assertEqual(answer.count("of it with") + more, len(expected), name)
            if name in ("R0", "R163", "R329"):
                self.assertEqual(re.findall(r"of it with '(\w+)'", self.fgsim("explain", frame, name).stdout), expected)

    def test_scope(self):
        self.says(["Post"], "'Blur' and 'Tonemap', at a cost of 3 ms", "It reads 'Color', 256 KiB.",
                  "writes and reads 'Blurred', 256 KiB, which nothing outside uses")

    def test_unknown_name(self):
        self.assertIn("did you mean 'Light'?", self.fgsim("explain", self.write("f.yaml", FRAME), "Ligth", code=2).stderr)

    def test_every_pass_of_a_real_frame(self):
        for each in self.results(DEFERRED)[0]["passes"][::7]:
            text = self.fgsim("explain", DEFERRED, each["name"], "--effort", "fast").stdout
            self.assertIn("Why was it culled?" if each["culled"] else "What keeps it alive?", text)


class GivenPlans(CommandTest):
    def test_a_valid_plan_is_explained(self):
        text = self.fgsim("explain", self.write("f.yaml", CLEAN), "Color", "--plan", self.write("p.yaml", BY_HAND)).stdout
        self.assertIn("'Draw' leaves it in color_target, and 'Post' needs srv_graphics", text)
        self.assertIn("the plan puts it in no heap", text)

    def test_every_wrong_plan_is_still_shown(self):
        plans = sorted((ROOT / "graphs" / "broken").glob("*.plan.yaml"))
        self.assertGreater(len(plans), 10)
        for plan in plans:
            frame = plan.with_name(plan.name.replace(".plan", ""))
            device = ["--device", "d3d12"] if plan.name.startswith("uninitialized") else []
            code = 0 if plan.name.startswith(("redundant", "wide", "zero")) else 1
            with self.subTest(plan.name):
                self.assertIn("digraph", self.fgsim("graph", frame, "--plan", plan, *device, code=code).stdout)
                self.fgsim("report", frame, "--plan", plan, *device, "-o", plan.stem, code=code)
                self.assertIn(f'"ok": {"false" if code else "true"}', self.read(f"{plan.stem}/report.json"))
                self.assertEqual("accepted" in self.read(f"{plan.stem}/summary.txt"), code == 0)

    def test_findings_are_marked_on_their_passes(self):
        wrong = self.write("p.yaml", BY_HAND.replace("to: srv_graphics", "to: copy_src"))
        dot = self.fgsim("graph", self.write("f.yaml", CLEAN), "--plan", wrong, code=1).stdout
        [marked] = [line for line in dot.splitlines() if "state-mismatch" in line and "Post" in line]
        self.assertNotIn("Draw", marked)

    def test_the_plan_is_not_overwritten(self):
        self.fgsim("graph", self.write("f.yaml", CLEAN), "--plan", self.write("p.yaml", BY_HAND), "-o", "p.yaml", code=2)
        self.assertEqual(self.read("p.yaml"), BY_HAND)
