"""The command line and the outputs of `fgsim advise`."""

import json
import re
import shlex

import jsonschema
from advise_support import FIGURES, OBSTACLES, OVERLAP, TWO_OBSTACLES, AdviseTest
from support import ROOT, WITH_ERROR, WITH_WARNING, validate

LATE = OBSTACLES["an order that starts the async pass late"]["frame"]
FAMILY = "params: {ao: 1}\n" + OVERLAP.replace("cost: 2ms", 'cost: "$(ao)ms"')


class Outputs(AdviseTest):
    def text(self, frame, *options, code=0):
        return self.fgsim("advise", self.path_of(frame), *options, code=code).stdout

    def test_text_gives_gains_and_then_losses(self):
        text = self.text(OVERLAP, "--device", "ideal")
        self.assertIn("  Now: frame 6 ms, heap 320 KiB, total memory 576 KiB, 0 waits.\n", text)
        self.assertRegex(text, r"\n   1  Queue: frame -2 ms \(-33.3%\); but waits 0 to \d\n")
        self.assertRegex(text, r"\d  Cost, hypothetical: frame -1.5 ms \(-25.0%\)\n")
        self.assertRegex(text, r"\d  Format, a trade of quality: heap -128 KiB \(-40.0%\)\n")
        self.assertTrue(text.endswith("\n  fgsim advise frame.yaml --device ideal --apply ID -o FILE\n"), text)
        self.assertLessEqual(max(map(len, text.splitlines())), 100)

    def test_text_names_every_pass_of_a_long_chain(self):
        steps = "".join(f"  - {{name: Blur{n}, type: compute, cost: 50us, modifies: [AO]}}\n" for n in range(20))
        frame = OVERLAP.replace("  - {name: Light", steps + "  - {name: Light").replace("3ms", "4ms")
        passes, first = self.advise(frame)["advice"][0]["passes"], self.text(frame).split("\n\n")[1]
        self.assertGreater(len(passes), 15)
        self.assertEqual([name for name in passes if f"'{name}'" not in first], [])

    def test_text_gives_only_the_options_that_change(self):
        self.assertRegex(self.text(LATE, "--order", "declared", "--no-cull"), r"\n      Needs: --order \w+\n")

    def test_estimated_costs_are_pointed_out(self):
        estimated = OVERLAP.replace("cost: 3ms, ", "")
        self.assertIn("with 1 of 3 costs estimated", self.text(estimated))
        self.assertNotIn("estimated", self.text(OVERLAP))
        self.assertEqual([self.advise(frame)["estimated"] for frame in (estimated, OVERLAP)], [True, False])

    def test_the_engines_order_is_shown(self):
        frame = "engine: Acme\n" + LATE
        [own] = self.results(self.path_of(LATE), "--order", "declared", "--no-cull")
        self.assertEqual(self.advise(frame)["engine_order"]["frame_us"], own["summary"]["frame_us"])
        self.assertIn("In the engine's own order (Acme): frame ", self.text(frame))

    def test_a_frame_with_nothing_to_gain(self):
        self.assertIn("No change gains 0.5% or more.", self.text("passes: [{name: A, cost: 0us, side_effect: true}]"))

    def test_the_verdict_on_a_goal_comes_first(self):
        for goal, code, start in [("heap=1GiB", 0, "is reached with no change: heap 32"),
                                  ("heap=20MiB", 0, "is reached with the 1 change listed as 'best': heap 1"),
                                  ("heap=1MiB", 1, "is not reached. The nearest is heap 16")]:
            text = self.text(TWO_OBSTACLES, "--goal", goal, code=code)
            self.assertTrue(text.startswith(f"The goal {goal} {start}"), text)

    def test_markdown_has_every_advice(self):
        text = self.text(TWO_OBSTACLES, "--format", "markdown")
        self.assertEqual(re.findall(r"^\*\*(\w+)\. ", text, re.MULTILINE), [each["id"] for each in self.advise(TWO_OBSTACLES)["advice"]])

    def test_names_stay_text(self):
        name = "<b>*x* | \x1b[31m\n::error::\u202e"
        frame = OVERLAP.replace("SSAO", json.dumps(name))
        self.assertEqual(self.advise(frame)["advice"][0]["passes"], [name])
        for form in "text", "markdown", "json":
            self.assertNotRegex(self.text(frame, "--format", form), "\x1b|\u202e|(?m:^ *::)")
        self.assertIn(r"\<b\>\*x\* \|", self.text(frame, "--format", "markdown"))
        self.assert_promise_is_kept(frame, [], self.advise(frame)["advice"][0])

    def test_a_file_gets_what_would_be_printed(self):
        for form in "text", "markdown", "json":
            self.assertEqual(self.text(OVERLAP, "--format", form, "-o", "advice"), "")
            self.assertEqual(self.read("advice"), self.text(OVERLAP, "--format", form))

    def test_the_schema_describes_every_key(self):
        schema = json.loads((ROOT / "schemas" / "advice.schema.json").read_text("utf-8"))
        document = self.advise("engine: Acme\ncpu: {}\n" + TWO_OBSTACLES, "--goal", "heap=20MiB,memory=1GiB,frame_time=1s")
        figures = set(schema["$defs"]["figures"]["properties"])
        self.assertEqual(set(document), set(schema["properties"]))
        self.assertEqual(set(document["before"]), figures)
        self.assertEqual(set(document["goal"]), set(schema["properties"]["goal"]["properties"]))
        self.assertEqual(set(document["advice"][-1]), figures | set(schema["$defs"]["advice"]["properties"]))
        del document["advice"][0]["frame_us"]
        self.assertRaises(jsonschema.ValidationError, validate, document, "advice")


class Apply(AdviseTest):
    def test_options_are_all_that_check_needs_and_can_be_appended(self):
        own = ["--order", "declared", "--device", "vulkan", "--effort", "fast", "--max-heap", "1GiB", "--no-cull", "--no-alias"]
        for advice in self.advise(LATE, *own)["advice"]:
            self.assertLessEqual({"--order", *own[2:4], *own[6:]}, set(advice["options"]))
            alone = self.assert_promise_is_kept(LATE, own, advice)
            self.assertEqual(self.results("changed.yaml", *own, *advice["options"]), [alone])

    def test_parameters_are_expanded(self):
        document = self.advise(FAMILY, "--set", "ao=2")
        self.assertEqual(document["before"], self.advise(OVERLAP)["before"])
        self.assertEqual(document["advice"][0]["options"], [])
        self.assert_promise_is_kept(FAMILY, ["--set", "ao=2"], document["advice"][0])

    def test_the_header_says_what_changed_and_how_to_check_it(self):
        first = self.advise(OVERLAP, "--device", "ideal")["advice"][0]
        for name in "new frame.yaml", "it's $5.yaml":
            printed = self.fgsim("advise", "frame.yaml", "--device", "ideal", "--apply", "1", "-o", name).stdout
            header = [line[1:].strip() for line in self.read(name).splitlines() if line.startswith("#")]
            self.assertIn(first["message"], " ".join(header))
            self.assertIn("Parameters, groups and included files are expanded", " ".join(header))
            self.assertEqual(shlex.split(header[-1]), ["fgsim", "check", name, "--device", "ideal"])
            self.assertTrue(printed.endswith(f"  {header[-1]}\n"), printed)

    def test_a_json_file_gets_json(self):
        frame = "budgets: {heap: 1GiB, waits: 9}\n" + OVERLAP.replace("SSAO", '"true"').replace("Light", '"12"')
        self.assert_promise_is_kept(frame, [], self.advise(frame)["advice"][0], "changed.json")
        changed = json.loads(self.read("changed.json"))
        validate(changed, "frame")
        self.assertEqual([each["name"] for each in changed["passes"]], ["Shadows", "true", "12"])

    def test_standard_input_and_output(self):
        changed = self.fgsim("advise", "-", "--apply", "1", stdin=OVERLAP).stdout
        summary, first = self.results("-", stdin=changed)[0]["summary"], self.advise(OVERLAP)["advice"][0]
        self.assertEqual([summary[key] for key in FIGURES], [first[key] for key in FIGURES])

    def test_an_unknown_id_lists_the_valid_ones(self):
        ids = [advice["id"] for advice in self.advise(OVERLAP)["advice"]]
        error = self.fgsim("advise", "frame.yaml", "--apply", "99", "-o", "changed.yaml", code=2).stderr
        self.assertIn(f"there is no advice '99'\n  help: use one of: {', '.join(ids)};", error)
        self.assertEqual(list(self.files()), ["frame.yaml"])

    def test_no_input_is_overwritten(self):
        self.write("base.yaml", OVERLAP)
        self.write("frame.yaml", "extends: base.yaml\n")
        self.write("gpu.yaml", (ROOT / "profiles" / "ideal.yaml").read_bytes())
        before = self.files()
        for name in before:
            for options in [], ["--apply", "1"]:
                error = self.fgsim("advise", "frame.yaml", "--device", "gpu.yaml", "-o", name, *options, code=2).stderr
                self.assertIn("would overwrite the input", error)
        self.assertEqual(self.files(), before)


class Errors(AdviseTest):
    def test_a_frame_with_an_error_gets_no_advice(self):
        result = self.fgsim("advise", self.path_of(WITH_ERROR), code=1)
        self.assertEqual(result.stdout, "")
        self.assertIn("[unknown-name]", result.stderr)

    def test_a_warning_fails_only_with_strict(self):
        self.assertEqual(self.advise(WITH_WARNING), self.advise(WITH_WARNING, "--strict", code=1))

    def test_bad_goals(self):
        for goal, message in [("heap", "expected KEY=VALUE, not 'heap'"), ("heap=", "expected KEY=VALUE"),
                              ("frametime=1ms", "did you mean 'frame_time'?"), ("waits=1", "heap, memory, frame_time"),
                              ("heap=200MB", "units are B, KiB, MiB, GiB"), ("frame_time=10", "a time with a unit"),
                              ("memory=-1", "0 or more"), ("heap=99999999999TiB", "too large")]:
            with self.subTest(goal):
                self.assertIn(message, self.fgsim("advise", self.path_of(OVERLAP), "--goal", goal, code=2).stderr)

    def test_goals_add_up_and_the_last_value_counts(self):
        goal = self.advise(OVERLAP, "--goal", "heap=1,frame_time=16.6ms", "--goal", "heap=1.5GiB")["goal"]
        self.assertEqual(goal, {"reached": True, "frame_us": 16600, "heap_bytes": 3 << 29})

    def test_a_broken_budget_points_to_a_goal_that_meets_it(self):
        for budget, options, goal in [("heap: 20MiB", [], "heap=20MiB"), ("memory: 21MiB", [], "memory=21MiB"),
                                      ("frame_time: 8.5ms", [], "frame_time=8500us"),
                                      ("", ["--max-heap", "20MiB"], "heap=20MiB")]:
            with self.subTest(goal):
                frame = f"budgets: {{{budget}}}\n{TWO_OBSTACLES}"
                [error] = self.results(self.path_of(frame), *options, code=1)[0]["diagnostics"]
                self.assertIn(f"'fgsim advise FRAME --goal {goal}'", error["help"])
                result = self.fgsim("advise", "frame.yaml", *options)
                self.assertEqual(result.stderr, "")
                self.assertIn(f"over its budget. Add --goal {goal} ", result.stdout)
                options += ["--goal", goal]
                self.assert_promise_is_kept(frame, options, self.advise(frame, *options)["advice"][-1])

    def test_a_given_plan_gets_no_such_pointer(self):
        self.fgsim("plan", self.path_of(OVERLAP), "-o", "plan.json")
        self.assertNotIn("advise", self.fgsim("verify", "frame.yaml", "plan.json", "--max-heap", "1", code=1).stdout)
