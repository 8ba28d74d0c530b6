"""Budgets and allowed warnings."""

import json

from support import CLEAN, DEFERRED, ROOT, WITH_WARNING, CommandTest, validate

BROKEN = ROOT / "graphs" / "broken"

# Slow decides when Join starts. Idle is longer than Fill and Join, but nothing waits for it.
QUEUES = """\
resources:
  Small: {bytes: 1MiB}
  Large: {bytes: 4MiB}
  Out: {bytes: 64KiB, export: storage}
passes:
  - {name: Fill, type: compute, cost: 1ms, writes: [Small]}
  - {name: Slow, type: compute, queue: compute, cost: 5ms, reads: [Small], writes: [Large]}
  - {name: Idle, type: compute, cost: 3ms, reads: [Small], side_effect: true}
  - {name: Join, type: compute, cost: 2ms, reads: [Large], writes: [Out]}
"""


class Case(CommandTest):
    def check(self, frame, *options, code=0):
        return self.results(self.write("frame.yaml", frame), *options, code=code)[0]

    def verify(self, frame, plan, *options, code=0):
        run = self.fgsim("verify", self.write("frame.yaml", frame), plan, "--format", "json", *options, code=code)
        return json.loads(run.stdout)["results"][0]


class Budgets(Case):
    def broken(self, budget):
        result = self.check(f"budgets: {{{budget}}}\n{QUEUES}", "--device", "ideal", code=1)
        [error] = result["diagnostics"]
        self.assertEqual((error["code"], error["line"]), ("budget", 1))
        self.assertIn("summary", result)
        return error["message"], [(note["message"], note["line"]) for note in error["notes"]]

    def test_a_budget_may_be_met_but_not_exceeded(self):
        summary = self.check(QUEUES)["summary"]
        for key, value, unit in [("heap", summary["heap_bytes"], ""), ("barriers", summary["barriers"], ""),
                                 ("waits", summary["waits"], ""), ("frame_time", round(summary["frame_us"] * 1000), "ns")]:
            with self.subTest(key):
                self.check(f"budgets: {{{key}: {value}{unit}}}\n{QUEUES}")
                self.check(f"budgets: {{{key}: {value - 1}{unit}}}\n{QUEUES}", code=1)

    def test_heap_names_what_is_live_at_the_peak(self):
        message, notes = self.broken("heap: 3MiB")
        self.assertIn("is 5 MiB, which is 2 MiB over the budget of 3 MiB", message)
        self.assertEqual(notes, [("'Large' takes 4 MiB", 4), ("'Small' takes 1 MiB", 3)])

    def test_frame_time_names_only_passes_that_decide_it(self):
        message, notes = self.broken("frame_time: 7ms")
        self.assertIn("is 8 ms, which is 1 ms over the budget of 7 ms", message)
        self.assertEqual([text for text, _ in notes],
                         ["pass 'Slow' takes 5 ms", "pass 'Join' takes 2 ms", "pass 'Fill' takes 1 ms"])

    def test_frame_time_names_a_pass_that_only_shares_the_queue(self):
        [error] = self.check("budgets: {frame_time: 7ms}\n" + QUEUES, "--single-queue", code=1)["diagnostics"]
        self.assertTrue(error["message"].endswith("'Slow', 'Idle', 'Join'"), error["message"])

    def test_the_notes_add_up_to_the_barriers(self):
        message, notes = self.broken("barriers: 0")
        counts = [int(text.split()[2]) for text, _ in notes]
        self.assertEqual(counts, sorted(counts, reverse=True))
        self.assertIn(f"barriers is {sum(counts)},", message)

    def test_waits_are_named_by_the_pass_that_they_hold_up(self):
        _, notes = self.broken("waits: 0")
        self.assertEqual(notes[:2], [("queue 'graphics' waits 2 ms for 'compute' before pass 'Join'", 10),
                                     ("queue 'compute' waits 1 ms for 'graphics' before pass 'Slow'", 8)])

    def test_expressions(self):
        frame = "params: {n: 8}\nbudgets: {heap: n * 1MiB, frame_time: 1s / n, barriers: n * 10, waits: n}\n" + QUEUES
        validate({"budgets": {"heap": "n * 1MiB", "frame_time": None, "waits": "n"}, "allow": ["unread-write"]}, "frame")
        self.check(frame)
        self.assertIn("budget of 4 MiB", self.check(frame, "--set", "n=4", code=1)["diagnostics"][0]["message"])
        self.check("budgets: {heap: 2 * 2MiB}\n" + QUEUES, code=1)

    def test_an_overlay_keeps_the_budgets_that_it_does_not_set(self):
        self.write("base.yaml", "budgets: {heap: 1MiB, waits: 0}\n" + QUEUES)
        [error] = self.check("extends: base.yaml\nbudgets: {heap: 1GiB}\n", code=1)["diagnostics"]
        self.assertEqual(error["file"], "base.yaml")
        self.assertIn("waits", error["message"])
        self.check("extends: base.yaml\nbudgets: {heap: 1GiB, waits: null}\n")

    def test_verify_judges_the_given_plan_alone(self):
        self.fgsim("plan", self.write("plain.yaml", QUEUES), "--single-queue", "-o", "plan.json")
        self.assertGreater(self.verify("budgets: {waits: 0}\n" + QUEUES, "plan.json")["compiled"]["waits"], 0)
        result = self.verify("budgets: {frame_time: 10ms}\n" + QUEUES, "plan.json", code=1)
        self.assertEqual([each["code"] for each in result["diagnostics"]], ["budget"])
        self.assertLess(result["compiled"]["frame_us"], 10_000)
        self.assertGreater(result["summary"]["frame_us"], 10_000)

    def test_the_time_order_keeps_to_the_heap_budget(self):
        frame = f"extends: {json.dumps(str(DEFERRED))}\n"
        least = self.check(frame, "--order", "memory")["summary"]["heap_bytes"]
        frame += f"budgets: {{heap: {least}}}\n"
        self.check(frame, "--order", "time")
        self.check(frame, "--order", "time", "--max-heap", "1TiB", code=1)

    def test_wrong_values(self):
        for budgets, code in [("{hepa: 1MiB}", "unknown-key"), ("{frame_time: 16}", "bad-value"),
                              ("{waits: -1}", "bad-value"), ("[1]", "bad-value")]:
            with self.subTest(budgets):
                result = self.check(f"budgets: {budgets}\n{CLEAN}", code=1)
                self.assertEqual([each["code"] for each in result["diagnostics"]], [code])


class Allow(Case):
    def test_every_warning_can_be_allowed_for_the_frame(self):
        for code in ["unused-resource", "unread-write", "extent-mismatch", "nothing-kept", "uniform-padding"]:
            with self.subTest(code):
                self.check((BROKEN / f"{code}.yaml").read_text("utf-8") + f"allow: [{code}]\n", "--strict")
        for code in ["redundant-barrier", "redundant-wait", "zero-wait"]:
            with self.subTest(code):
                frame = (BROKEN / f"{code}.yaml").read_text("utf-8") + f"allow: {code}\n"
                self.verify(frame, BROKEN / f"{code}.plan.yaml", "--strict")

    def test_on_a_pass_or_a_resource(self):
        def codes(first="", second="", wide=""):
            frame = f"""\
resources:
  Wide: {{format: r8_unorm, size: [64, 64], allow: [{wide}]}}
  Out: {{format: r8_unorm, size: [32, 32], export: present}}
passes:
  - {{name: First, writes: [Out, Wide], allow: [{first}]}}
  - {{name: Second, modifies: [Out], allow: [{second}]}}
"""
            return sorted(each["code"] for each in self.check(frame)["diagnostics"])

        both = "extent-mismatch, unread-write"
        self.assertEqual(codes(second=both), ["extent-mismatch", "unread-write"])
        self.assertEqual(codes(first="unread-write"), ["extent-mismatch"])
        self.assertEqual(codes(first=both), [])
        self.assertEqual(codes(wide=both), [])

    def test_allowed_warnings_hide_no_others(self):
        resources = {f"R{index}": {"bytes": 64, "allow": ["unused-resource"]} for index in range(150)}
        frame = {"resources": resources | {"Last": {"bytes": 64}}, "passes": [{"name": "P", "side_effect": True}]}
        [warning] = self.check(frame)["diagnostics"]
        self.assertEqual((warning["message"], warning.get("notes")), ("no pass uses 'Last'", None))

    def test_allowed_barriers_hide_no_others(self):
        names = [f"R{index}" for index in range(150)]
        resources = {name: {"bytes": 64, "import": "srv_compute", "allow": ["redundant-barrier"]} for name in names}
        del resources["R0"]["allow"], resources["R149"]["allow"]
        frame = {"resources": resources, "passes": [{"name": "P", "type": "compute", "reads": names, "side_effect": True}]}
        barriers = [{"barrier": name, "from": "srv_compute", "to": "srv_compute"} for name in names]
        plan = self.write("plan.json", {"fgsim_plan": 1, "queues": {"graphics": barriers + [{"pass": "P"}]}})
        found = self.verify(frame, plan)["diagnostics"]
        self.assertEqual([each["message"].split("'")[1] for each in found], ["R0", "R149"])

    def test_overlays_add_to_the_list(self):
        self.write("base.yaml", "allow: unused-resource\n" + WITH_WARNING)
        self.check("extends: base.yaml\nallow: [unread-write]\n", "--strict")
        self.write("base.yaml", WITH_WARNING)
        self.check("extends: base.yaml\noverride: {resources: {Spare: {allow: unused-resource}}}\n", "--strict")

    def test_only_warnings_can_be_allowed(self):
        [mistake] = self.check("allow: [unused-resorce]\n" + CLEAN, code=1)["diagnostics"]
        self.assertEqual((mistake["code"], mistake["column"], mistake["help"]), ("bad-value", 9, "did you mean 'unused-resource'?"))
        [error] = self.check("allow: [race]\n" + CLEAN, code=1)["diagnostics"]
        self.assertEqual(error["code"], "bad-value")
        self.assertIn("'race' is an error", error["message"])
