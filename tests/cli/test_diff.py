"""fgsim diff."""

import json

from support import CLEAN, DEFERRED, ROOT, WITH_ERROR, WITH_WARNING, CommandTest, validate

OLD = """\
resources:
  A: {bytes: 1MiB}
  Out: {bytes: 64KiB, export: storage}
passes:
  - {name: Fill, type: compute, cost: 1ms, writes: [A]}
  - {name: Join, type: compute, cost: 1ms, reads: [A], writes: [Out]}
  - {name: Gone, side_effect: true}
  - {name: Dies, side_effect: true}
  - {name: Wakes}
"""
NEW = (OLD.replace("Gone", "Fresh").replace("Dies, side_effect: true", "Dies").replace("Wakes", "Wakes, side_effect: true")
       .replace("name: Fill,", "name: Fill, queue: compute,"))
FAMILY = "params: {n: {default: 1, values: [1, 2]}}\n" + CLEAN.replace("cost: 1ms", "cost: n * 1ms")


class Diff(CommandTest):
    def diff(self, old, new, *options, code=0):
        """Takes the two sides' contents."""
        run = self.fgsim("diff", self.write("old", old), self.write("new", new), "--format", "json", *options, code=code)
        document = json.loads(run.stdout)
        validate(document, "diff")
        self.assertEqual(document["ok"], code == 0)
        return document["results"]

    def refusal(self, old, new, *options):
        run = self.fgsim("diff", self.write("old", old), self.write("new", new), *options, code=2)
        self.assertEqual(run.stdout, "")
        return run.stderr

    def report(self, frame, *options, name="frame.yaml"):
        return {"fgsim_report": 1, "results": self.results(self.write(name, frame), *options)}

    def test_passes(self):
        [result] = self.diff(OLD, NEW, code=1)
        self.assertEqual([result[key] for key in ("added", "removed", "newly_culled", "no_longer_culled")],
                         [["Fresh"], ["Gone"], ["Dies"], ["Wakes"]])
        self.assertEqual(result["moved"], [{"name": "Fill", "from": "graphics", "to": "compute"}])
        self.assertFalse(result["summary"]["waits"]["ok"])
        text = self.fgsim("diff", "old", "new", code=1).stdout
        self.assertIn("Moved to another queue\n  Fill: from graphics to compute\n", text)
        self.assertRegex(text, r"old to new: failed, growth in .*waits\n$")

    def test_a_report_stands_for_its_frame(self):
        from_frames = self.diff(OLD, NEW, code=1)
        self.assertEqual(self.diff(self.report(OLD, name="old"), self.report(NEW, name="new"), code=1), from_frames)
        saved = self.fgsim("check", DEFERRED, "--format", "json").stdout
        self.assertTrue(self.fgsim("diff", "-", DEFERRED, stdin=saved).stdout.endswith(": ok, no change\n"))

    def test_every_figure_of_the_summary_is_compared(self):
        report = self.report(CLEAN)
        self.assertEqual(set(self.diff(report, CLEAN)[0]["summary"]), set(report["results"][0]["summary"]) - {"heap_is_best"})

    def test_tolerances(self):
        def report(**metrics):
            summary = {"heap_bytes": 1 << 20, "frame_us": 1000, "barriers": 100, "waits": 0, "levels": 1} | metrics
            return {"fgsim_report": 1, "results": [{"file": "f", "summary": summary}]}

        for metrics, tolerances, code in [
            ({"frame_us": 1000.001}, [], 1), ({"frame_us": 1000.0000001}, [], 0), ({"frame_us": 999, "levels": 9}, [], 0),
            ({"frame_us": 1001}, ["0.1%"], 0), ({"frame_us": 1001.001}, ["0.1%"], 1),
            ({"frame_us": 1050}, ["frame_time=50us"], 0), ({"frame_us": 1050}, ["heap=50%"], 1),
            ({"heap_bytes": 3 << 20}, ["heap=2MiB"], 0), ({"heap_bytes": (3 << 20) + 1}, ["heap=2MiB"], 1),
            ({"barriers": 101}, ["barriers=0", "50%"], 1), ({"barriers": 102, "waits": 1}, ["barriers=2,waits=1"], 0),
            ({"waits": 1}, ["1000%"], 1),
        ]:
            with self.subTest(metrics=metrics, tolerances=tolerances):
                self.diff(report(), report(**metrics), *(f"--tolerance={each}" for each in tolerances), code=code)

    def test_wrong_tolerances(self):
        for tolerance, hint in [("5", "5% for all"), ("-1%", "0 or more"), ("haep=1%", "did you mean 'heap'"),
                                ("frame_time=3", "a time with a unit"), ("waits=1MiB", "a whole number")]:
            self.assertIn(hint, self.refusal(CLEAN, CLEAN, f"--tolerance={tolerance}"))

    def test_only_new_errors_fail(self):
        self.assertEqual(self.diff(CLEAN, WITH_ERROR, code=1)[0]["new_errors"][0]["code"], "unknown-name")
        self.assertEqual(self.diff(CLEAN, "passes: [", code=1)[0]["new_errors"][0]["code"], "syntax")
        self.assertEqual(self.diff(WITH_ERROR, CLEAN)[0]["fixed_errors"][0]["code"], "unknown-name")
        self.diff(WITH_ERROR, "\n\n" + WITH_ERROR)
        self.diff(WITH_ERROR, WITH_ERROR.replace("Colr", "Clor"), code=1)
        self.diff(CLEAN, WITH_WARNING)
        self.diff(CLEAN, WITH_WARNING, "--strict", code=1)

    def test_line_numbers_within_messages_do_not_count(self):
        frame = ROOT / "graphs" / "broken" / "race.yaml"
        plan = frame.with_suffix(".plan.yaml").read_text("utf-8")
        old, new = (self.fgsim("verify", frame, "-", "--format", "json", stdin=lines + plan, code=1).stdout
                    for lines in ("", "\n" * 100))
        self.assertNotEqual(*(json.loads(each)["results"][0]["diagnostics"][0]["message"] for each in (old, new)))
        self.diff(old, new)

    def test_wording_does_not_count(self):
        unwritten = CLEAN.replace("writes: [Color]", "side_effect: true")
        over = "budgets: {frame_time: 100us, barriers: 1}\n" + CLEAN
        for frame in (unwritten, over):
            report = json.loads(self.fgsim("check", "-", "--format", "json", stdin=frame, code=1).stdout)
            for diagnostic in report["results"][0]["diagnostics"]:
                diagnostic["message"] = "other words, with 'other quotes'"
            self.assertEqual(self.diff(report, frame)[0]["fixed_errors"], [])

    def test_an_error_is_identified_by_its_passes_and_resources(self):
        def report(message="m", **subject):
            error = {"severity": "error", "code": "race", "message": message, **subject}
            return {"fgsim_report": 1, "results": [{"file": "f", "diagnostics": [error]}]}

        race = report(passes=["A", "B"], resources=["R"])
        self.diff(race, report("other words", passes=["A", "B"], resources=["R"]))
        self.diff(race, report(passes=["B", "A"], resources=["R"]), code=1)
        self.diff(race, report(passes=["A", "C"], resources=["R"]), code=1)
        self.diff(race, report(passes=["A", "B"], resources=["S"]), code=1)
        self.diff(race, report(passes=["A", "R"], resources=["B"]), code=1)
        self.diff(report("no names", line=3), report("reworded", line=3))
        self.diff(report("after line 2", line=3), report("after line 8", line=9))
        self.diff(report("no names", line=3), report("another error", line=9), code=1)
        # Release 0.1 saved only the message.
        self.diff(report("pass 'A' on 'compute' and pass 'B' use last frame's 'R'"), race)
        self.diff(report("pass 'A' and pass 'C' use 'R'"), race, code=1)
        self.diff(report("last frame's 'R' and 'A'"), report("'A' reads the previous frame's copy of 'R'"))
        self.assertIn("'passes'", self.refusal(report(passes=[["A"]]), race))

    def test_a_budget_that_was_already_broken_is_not_new(self):
        over = "budgets: {frame_time: 100us}\n" + CLEAN
        self.diff(over, over.replace("cost: 1ms", "cost: 500us"))
        self.diff(over, over.replace("100us", "100us, heap: 0"), code=1)

    def test_options_apply_to_both_sides(self):
        self.write("new", FAMILY)
        run = self.fgsim("diff", "-", "new", "--set", "n=3", "--device", "ideal", "--format", "json", stdin=FAMILY)
        self.assertEqual(json.loads(run.stdout)["results"][0]["summary"]["frame_us"],
                         {"old": 3001.234, "new": 3001.234, "change": 0, "ok": True})
        self.diff(CLEAN, FAMILY, "--set", "n=2", code=1)
        self.assertIn("--set", self.refusal(CLEAN, FAMILY, "--set", "m=2"))

    def test_several_results_are_matched(self):
        old = self.report(FAMILY, "--matrix")
        new = self.report(FAMILY.replace("[1, 2]", "[3, 2, 1]").replace("n * 1ms", "n * n * 1ms"), "--matrix")
        self.assertEqual([(each["new"]["params"]["n"], bool(each["old"]), each["ok"]) for each in self.diff(old, new, code=1)],
                         [("3", False, True), ("2", True, False), ("1", True, True)])
        [result] = self.diff(old, FAMILY, "--set", "n=2")
        self.assertEqual(result["old"]["params"], {"n": "2"})
        self.assertIn("no result matches", self.refusal(old, CLEAN))

    def test_a_report_may_lack_optional_keys_and_have_unknown_ones(self):
        report = self.report(OLD)
        [result] = report["results"]
        result["passes"] = [{"name": each["name"], "culled": each["culled"], "later": 1} for each in result["passes"]]
        del result["queues"], result["summary"]["unplaced_bytes"], result["summary"]["frame_bound_us"]
        self.assertEqual(self.diff(report, OLD)[0]["moved"], [])
        del result["passes"]
        self.assertEqual(self.diff(report, OLD)[0]["added"], [])

    def test_unreadable_input(self):
        whole = json.dumps(self.report(CLEAN))
        for old, cause in [('{"fgsim_report": 2}', "format version 2"), (whole[:-40], "[syntax]"), ("", "empty"),
                           ('{"fgsim_plan": 1}', "a plan"), ('{"fgsim_report": 1, "results": []}', "no results"),
                           (whole.replace("heap_bytes", "heap"), "no 'heap_bytes'"), ("extends: gone.yaml", "gone.yaml"),
                           ('{"message": "Not Found"}', "neither"), ("404: Not Found", "neither"), (whole[:8], "neither"),
                           *((self.fgsim("check", "-", "--format", kind, stdin=CLEAN).stdout, "fgsim")
                             for kind in ("text", "sarif", "markdown"))]:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal(old, CLEAN))
        self.fgsim("diff", "missing", "new", code=2)
        self.fgsim("diff", "-", "-", code=2)

    def test_names_stay_text(self):
        name = "a|b `c` <img src=x>\n# @all \x1b"
        old, new = {"passes": []}, {"passes": [{"name": name}]}
        self.assertEqual(self.diff(old, new)[0]["added"], [name])
        self.assertNotIn("\x1b", self.fgsim("diff", "old", "new").stdout)
        last = self.fgsim("diff", "old", "new", "--format", "markdown").stdout.splitlines()[-1]
        self.assertRegex(last, r"^- a.*all")
        self.assertNotIn("@all", last)
        self.assertNotRegex(last.replace("@<!---->", "@"), r"(?<!\\)[|`<]")
