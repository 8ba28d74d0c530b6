"""Persistent and total memory, and the remark on estimated costs, in each output that has them."""

import json

from support import CommandTest, validate

MIB = 1 << 20

# The heap takes 1 MiB. The history takes 2 x 2 MiB, the constants 3 x 1 MiB and the swapchain 3 x 4 MiB.
FRAME = """\
params: {taa: true}
resources:
  Scratch: {bytes: 1MiB}
  History: {bytes: 2MiB, history: true, optional: true}
  Constants: {bytes: 1MiB, import: srv_graphics, copies: 3}
  Screen: {format: rgba8_unorm, size: [1024, 1024], export: present, swapchain: 3}
  Unused: {bytes: 64MiB, import: srv_graphics, optional: true}
passes:
  - {name: Draw, type: compute, cost: 1ms, writes: [Scratch]}
  - {name: Taa, type: compute, enabled: taa, reads: [{resource: History, previous: true}], writes: [History],
     modifies: [Scratch]}
  - {name: Show, cost: 1ms, reads: [Scratch, Constants], writes: [Screen], scope: End}
"""
REMARK = "1 of 3 costs estimated"


class Totals(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("a.yaml", FRAME)

    def test_every_copy_of_a_used_resource_counts(self):
        for taa, persistent, estimated in [("true", 19, 1), ("false", 15, 0)]:
            summary = self.results("a.yaml", "--set", f"taa={taa}")[0]["summary"]
            self.assertEqual([summary[key] for key in ("persistent_bytes", "total_bytes", "estimated_passes")],
                             [persistent * MIB, (persistent + 1) * MIB, estimated])

    def test_each_summary_has_the_totals_and_the_remark(self):
        self.write("plan.yaml", self.fgsim("plan", "a.yaml").stdout)
        for command in [["check", "a.yaml"], ["check", "a.yaml", "a.yaml"], ["check", "a.yaml", "--matrix"],
                        ["verify", "a.yaml", "plan.yaml"], ["graph", "a.yaml"],
                        *(["check", "a.yaml", "--format", each] for each in ("markdown", "github", "junit"))]:
            with self.subTest(command):
                text = self.fgsim(*command).stdout
                for part in ("19 MiB", "20 MiB", REMARK):
                    self.assertIn(part, text)

    def test_stated_costs_need_no_remark(self):
        for command, says in [(["check", "a.yaml", "a.yaml"], "16 MiB"), (["explain", "a.yaml", "End"], "1 ms")]:
            text = self.fgsim(*command, "--set", "taa=false").stdout
            self.assertIn(says, text)
            self.assertNotIn("estimated", text)
        self.assertIn(REMARK, self.fgsim("explain", "a.yaml", "End").stdout)

    def broken(self, budgets):
        self.write("b.yaml", f"{FRAME}budgets: {budgets}\n")
        [error] = self.results("b.yaml", code=1)[0]["diagnostics"]
        return error

    def test_the_memory_budget_is_on_the_total(self):
        self.assertEqual(self.results(self.write("b.yaml", FRAME + "budgets: {memory: 20MiB}"))[0]["diagnostics"], [])
        error = self.broken("{memory: 19MiB, heap: 1MiB}")
        self.assertEqual((error["budget"], error["message"]), ("memory", (
            "the total memory is 20 MiB, which is 1 MiB over the budget of 19 MiB; "
            "largest: 'Screen', 'History', 'Constants'")))
        self.assertEqual([note["message"] for note in error["notes"]], [
            "'Screen' takes 12 MiB in 3 swapchain images", "'History' takes 4 MiB in 2 copies, as it keeps history",
            "'Constants' takes 3 MiB in 3 copies", "'Scratch' takes 1 MiB of the heap"])
        self.assertIn("leaves 0 B for transients", error["help"])
        self.assertIn("alone take 19 MiB", self.broken("{memory: 10MiB}")["help"])

    def test_the_time_budget_says_that_it_rests_on_estimates(self):
        self.assertIn(REMARK, self.broken("{frame_time: 1ms}")["message"])

    def test_the_search_for_time_keeps_to_the_memory_budget(self):
        frame = {"resources": {"A": {"bytes": "8MiB"}, "B": {"bytes": "8MiB"}, "Out": {"bytes": "4MiB", "export": "storage"}},
                 "passes": [{"name": "Async", "type": "compute", "queue": "auto", "cost": "2ms", "writes": ["A"], "side_effect": True},
                            {"name": "Main", "cost": "2ms", "writes": ["B", "Out"]}], "allow": ["unread-write"]}
        total = lambda: self.results(self.write("b.json", frame), "--order", "time")[0]["summary"]["total_bytes"]
        self.assertEqual(total(), 20 * MIB)
        frame["budgets"] = {"memory": "12MiB"}
        self.assertEqual(total(), 12 * MIB)

    def test_diff_fails_on_the_total_only_if_asked(self):
        self.write("b.yaml", FRAME.replace("copies: 3", "copies: 4").replace("name: Taa,", "name: Taa, cost: 1ns,"))
        text = self.fgsim("diff", "a.yaml", "b.yaml", "--tolerance", "1%").stdout
        self.assertRegex(text, r"total memory +20 MiB +21 MiB +\+1 MiB \(\+5.0%\)\n +persistent memory +19 MiB +20 MiB")
        self.assertIn(f"with {REMARK} on the old side and no cost estimated on the new", text)
        self.assertIn("growth in total memory", self.fgsim("diff", "a.yaml", "b.yaml", "--tolerance", "memory=0", code=1).stdout)
        changes = json.loads(self.fgsim("diff", "a.yaml", "b.yaml", "--tolerance", "memory=1MiB", "--format", "json").stdout)
        validate(changes, "diff")
        self.assertEqual(changes["results"][0]["summary"]["total_bytes"]["change"], MIB)

    def test_diff_opens_a_report_without_the_totals(self):
        [result] = self.results("a.yaml")
        for key in ("persistent_bytes", "total_bytes", "estimated_passes"):
            del result["summary"][key]
        self.write("old.json", {"fgsim_report": 1, "results": [result]})
        self.assertEqual(self.fgsim("diff", "old.json", "a.yaml").stdout, "old.json to a.yaml: ok, no change\n")
        self.assertIn("total memory is not compared", self.fgsim("diff", "old.json", "a.yaml", "--tolerance", "memory=0").stdout)
        self.write("b.yaml", FRAME.replace("cost: 1ms", "cost: 900us"))
        self.assertIn(f"{REMARK} on both sides", self.fgsim("diff", "old.json", "b.yaml", "--format", "markdown").stdout)
