"""Pinned passes, and the figures in the engine's own order."""

import re

from support import CommandTest

# Without the pin, nothing orders these passes, and `Unknown` is culled.
FRAME = """\
passes:
  - {name: Early, cost: 1ms, side_effect: true}
  - {name: EarlyAsync, type: compute, queue: compute, cost: 3ms, side_effect: true}
  - {name: Unknown, cost: 1ms, pinned: true}
  - {name: Culled, cost: 1ms}
  - {name: Late, cost: 1ms, side_effect: true}
  - {name: LateAsync, type: compute, queue: auto, cost: 1ms, side_effect: true}
"""


class Pinned(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("a.yaml", FRAME)

    def test_it_keeps_its_place_on_every_queue_and_in_every_order(self):
        for order in ("levels", "declared", "memory", "time"):
            with self.subTest(order):
                passes = {each["name"]: each for each in self.results("a.yaml", "--order", order)[0]["passes"]}
                self.assertEqual([name for name, each in passes.items() if each["culled"]], ["Culled"])
                for above, below in [("Early", "Late"), ("EarlyAsync", "LateAsync")]:
                    self.assertLessEqual(passes[above]["end_us"], passes["Unknown"]["start_us"])
                    self.assertLessEqual(passes["Unknown"]["end_us"], passes[below]["start_us"])

    def verify(self, graphics, code):
        self.write("plan.yaml", f"queues:\n  graphics: [{graphics}]\n  compute: [{{pass: EarlyAsync}}, {{signal: 1}}]\n")
        return self.fgsim("verify", "a.yaml", "plan.yaml", "--strict", code=code).stdout

    def test_a_given_plan_must_keep_it_there(self):
        early, wait, unknown, late = "{pass: Early}", "{wait: compute, value: 1}", "{pass: Unknown}", "{pass: Late}, {pass: LateAsync}"
        self.verify(f"{early}, {wait}, {unknown}, {late}", 0)
        for commands, message in [
            ([wait, unknown, early, late], "pass 'Unknown' is pinned below pass 'Early', but runs before it [order]"),
            ([early, wait, late, unknown], "pass 'Late' is listed below the pinned pass 'Unknown', but runs before it [order]"),
            ([early, unknown, late], "pass 'Unknown' is pinned below pass 'EarlyAsync', but no signal and wait order"),
            ([early, late], "never runs pass 'Unknown', which is live: it is pinned"),
        ]:
            with self.subTest(message):
                text = self.verify(", ".join(commands), 1)
                self.assertIn(message, re.sub(r" \(\w+, line \d\)", "", text))
                self.assertEqual(text.count(": error: "), 1, text)

    def test_an_after_across_it_is_a_cycle(self):
        self.write("a.yaml", FRAME.replace("name: Early,", "name: Early, after: [Late],"))
        [error] = self.results("a.yaml", code=1)[0]["diagnostics"]
        self.assertEqual(error["code"], "cycle")
        self.assertIn("'Late' is listed below 'Unknown', and 'Unknown' is pinned", [each["message"] for each in error["notes"]])

    def test_explain_names_the_pin(self):
        text = " ".join(self.fgsim("explain", "a.yaml", "Unknown").stdout.split())
        self.assertIn("'Unknown' is pinned.", text)
        self.assertIn("'Unknown' is listed below 'EarlyAsync', and 'Unknown' is pinned", text)


# As listed, A and B are live together.
ENGINE = """\
engine: <Forge>
budgets: {heap: 8MiB}
resources: {A: {bytes: 8MiB}, B: {bytes: 8MiB}}
passes:
  - {name: MakeA, type: compute, writes: [A]}
  - {name: MakeB, type: compute, writes: [B]}
  - {name: UseA, type: compute, reads: [A], side_effect: true}
  - {name: UseB, type: compute, reads: [B], side_effect: true}
"""


class EngineOrder(CommandTest):
    def test_its_figures_are_those_of_the_declared_order_and_break_no_budget(self):
        [result] = self.results(self.write("a.yaml", ENGINE), "--order", "memory")
        [declared] = self.results("a.yaml", "--order", "declared", code=1)
        self.assertEqual((result["engine"], result["engine_order"]), ("<Forge>", declared["summary"]))
        self.assertNotIn("engine_order", declared)

    def test_each_summary_shows_both(self):
        self.write("a.yaml", ENGINE)
        for more, pattern in [([], r"own order \(<Forge>\).*\n +--order declared +--order memory\n.*\n +heap +16 MiB +8 MiB"),
                              (["a.yaml"], "heap 8 MiB.*in the engine's own order: heap 16 MiB"),
                              (["--format", "github"], "heap 8 MiB.*in the engine's own order: heap 16 MiB"),
                              (["--format", "markdown"], r"\| 8 MiB \|.*\n\| \*in the engine's own order\* \| \| 4 \| 16 MiB")]:
            self.assertRegex(self.fgsim("check", "a.yaml", *more, "--order", "memory").stdout, pattern)

    def test_other_frames_have_none(self):
        [result] = self.results(self.write("a.yaml", ENGINE.replace("engine: <Forge>", "")), "--order", "memory")
        self.assertFalse({"engine", "engine_order"} & result.keys())
