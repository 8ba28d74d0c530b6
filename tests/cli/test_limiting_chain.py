import json
import random
import re

from support import ROOT, CommandTest

NDISPLAY = ROOT / "graphs" / "ndisplay.yaml"
SCENES = [f"Viewport{viewport}/Eye{eye}/Scene" for viewport in range(2) for eye in range(2)]

# The critical path is Async and Join. Which passes limit the frame depends on whether Async ends before Second.
FORK = """\
params: {async: 3}
resources: {X: {bytes: 256}, Y: {bytes: 256}, Z: {bytes: 256}}
passes:
  - {name: First, type: compute, cost: 2ms, writes: [X]}
  - {name: Second, type: compute, cost: 2ms, writes: [Y]}
  - {name: Async, type: compute, queue: compute, cost: 1ms * async, writes: [Z]}
  - {name: Join, type: compute, cost: 1ms, reads: [X, Y, Z], side_effect: true}
"""


class LimitingChain(CommandTest):
    def test_it_follows_the_queue_unless_a_wait_stalls(self):
        frame = self.write("f.yaml", FORK)
        [busy] = self.results(frame, "--device", "ideal")
        self.assertEqual(busy["limiting_chain"], ["First", "Second", "Join"])
        self.assertEqual((busy["summary"]["frame_us"], busy["summary"]["critical_path_us"]), (5000, 4000))
        [stalled] = self.results(frame, "--device", "ideal", "--set", "async=5")
        self.assertEqual(stalled["limiting_chain"], ["Async", "Join"])

    def test_its_passes_fill_the_frame_where_barriers_and_fences_are_free(self):
        for seed in range(8):
            rng = random.Random(seed)
            frame = self.write("f.json", {
                "resources": {f"R{n}": {"bytes": 256} for n in range(20)},
                "passes": [{"name": f"P{n}", "type": "copy", "queue": rng.choice(["graphics", "compute", "copy"]),
                            "cost": f"{rng.randint(1, 9)}ms", "side_effect": True, "writes": [f"R{n}"],
                            "reads": [f"R{read}" for read in rng.sample(range(n), min(n, 2))]} for n in range(20)]})
            [result] = self.results(frame, "--device", "ideal")
            passes = {each["name"]: each for each in result["passes"]}
            chain = [passes[name] for name in result["limiting_chain"]]
            self.assertEqual([each["start_us"] for each in chain] + [result["summary"]["frame_us"]],
                             [0] + [each["end_us"] for each in chain], seed)

    def test_every_report_marks_the_same_passes(self):
        frame = self.write("f.yaml", FORK)
        self.fgsim("report", frame, "--device", "ideal", "-o", "out")
        events = json.loads(self.read("out/trace.json"))["traceEvents"]
        dot = self.fgsim("graph", frame, "--device", "ideal").stdout
        markdown = self.fgsim("check", frame, "--device", "ideal", "--format", "markdown").stdout
        table = self.read("out/summary.txt").partition("Limiting chain")[2].partition("\n\n")[0]
        for name in ("First", "Second", "Async", "Join"):
            [args] = [each["args"] for each in events if each["name"] == name]
            marks = {
                "summary": name in table,
                "timing": re.search(name + " +limiting", self.read("out/timing.txt")),
                "trace": args.get("limiting_chain"),
                "diagram": re.search(name + ".*penwidth=2.5", dot),
                "page": re.search(f'"name":"{name}"[^[]*"limiting"', self.read("out/index.html")),
                "markdown": name in markdown,
                "explain": "is on the limiting" in self.fgsim("explain", frame, name, "--device", "ideal").stdout}
            self.assertEqual({key: bool(mark) for key, mark in marks.items()}, dict.fromkeys(marks, name != "Async"))
            self.assertEqual("critical_path" in args, name in ("Async", "Join"))

    def test_all_scenes_of_a_busy_queue_are_named(self):
        over_budget = self.write("f.yaml", NDISPLAY.read_text() + "budgets: {frame_time: 10ms}\n")
        [error] = self.results(over_budget, code=1)[0]["diagnostics"]
        self.assertIn("longest on the limiting chain", error["message"])
        self.assertEqual(error["passes"][:4], SCENES)
        for command in (["check", NDISPLAY], ["check", NDISPLAY, "--format", "markdown"],
                        ["verify", NDISPLAY, NDISPLAY.with_name("ndisplay-by-hand.plan.yaml")]):
            text = self.fgsim(*command).stdout.replace("\\", "").lower().partition("limiting chain")[2]
            self.assertEqual([scene for scene in SCENES if scene.lower() not in text], [], command)
