"""What `fgsim advise` finds, and how it ranks it."""

import os
import unittest

import yaml
from advise_support import OBSTACLES, OVERLAP, TWO_OBSTACLES, AdviseTest
from support import ASYNC_COMPUTE, DEFERRED, ROOT

GROUPS = {"history": 0, "format": 2, "size": 2, "cost": 3, "combination": 4}


def kinds(document):
    return [advice["kind"] for advice in document["advice"]]


class Obstacles(AdviseTest):
    def test_each_is_ranked_first(self):
        for title, case in OBSTACLES.items():
            with self.subTest(title):
                options = case.get("options", [])
                document = self.advise(case["frame"], *options)
                first = document["advice"][0]
                self.assertIn(first["kind"], case["kinds"], first)
                self.assertLessEqual(set(case.get("names", [])), {*first["passes"], *first["resources"]}, first)
                for name in case.get("names", []):
                    self.assertIn(f"'{name}'", first["message"])
                for key, share in case["gains"].items():
                    self.assertLessEqual(first[key], document["before"][key] * (1 - share), first)
                self.assertEqual(self.assert_promise_is_kept(case["frame"], options, first)["diagnostics"], [])

    def test_history_is_no_warning_of_check_and_needs_a_later_change(self):
        frame = OBSTACLES["an effect that modifies the history"]["frame"]
        self.fgsim("check", "--strict", self.path_of(frame))
        without = "".join(line for line in frame.splitlines(True) if "Sharpen" not in line)
        self.assertNotIn("history", kinds(self.advise(without)))

    def test_history_is_found_in_layers_and_beside_other_mips(self):
        frame = """
resources:
  Screen: {format: bgra8_unorm, size: [64, 64], export: present}
  H: {format: rgba16_float, size: [64, 64], history: true, layers: 2, mips: 2}
passes:
  - {name: Left, reads: [{resource: H, layer: 0, previous: true}], writes: [{resource: H, layer: 0}]}
  - {name: SharpenLeft, modifies: [{resource: H, layer: 0}]}
  - {name: Right, reads: [{resource: H, layer: 1, previous: true}], writes: [{resource: H, layer: 1}]}
  - {name: SharpenRight, modifies: [{resource: H, layer: 1}]}
  - {name: Down, type: compute, reads: [{resource: H, mip: 0}], writes: [{resource: H, mip: 1}]}
  - {name: Show, reads: [H], writes: [Screen]}
"""
        first = self.advise(frame)["advice"][0]
        self.assertEqual((first["kind"], first["passes"]), ("history", ["SharpenLeft", "SharpenRight", "Left", "Right"]))
        self.assertEqual(self.assert_promise_is_kept(frame, [], first)["diagnostics"], [])
        self.assertNotIn("history", kinds(self.advise(self.read("changed.yaml"))))

    def test_a_budget_that_is_broken_already_is_no_risk_of_a_change(self):
        document = self.advise(TWO_OBSTACLES + "budgets: {frame_time: 1us}\n")
        self.assertEqual([risk for advice in document["advice"] for risk in advice["risks"] if "budget" in risk], [])
        self.assertEqual(kinds(document)[-1], "combination")

    def test_a_pass_that_would_read_another_version_is_pointed_out(self):
        frame = OBSTACLES["a write after a read"]["frame"]
        found = set()
        for advice in self.advise(frame)["advice"]:
            if advice["kind"] == "dependency":
                self.assert_promise_is_kept(frame, [], advice)
                passes = {each["name"]: each for each in yaml.safe_load(self.read("changed.yaml"))["passes"]}
                is_below = list(passes).index("Shadows") > list(passes).index("LateCull")
                reads_another = is_below and passes["Shadows"]["reads"] == passes["LateCull"]["modifies"]
                self.assertEqual(any("'Shadows'" in risk and "'Visible'" in risk for risk in advice["risks"]), reads_another, advice)
                found.add(reads_another)
        self.assertEqual(found, {False, True})

    def test_a_queue_that_is_not_there_or_not_wanted_is_not_advised(self):
        for options in ["--device", "mobile"], ["--single-queue"]:
            self.assertNotIn("queue", kinds(self.advise(OVERLAP, *options)))

    def test_memoryless_needs_tiles(self):
        self.assertNotIn("memoryless", kinds(self.advise(OBSTACLES["an attachment that never leaves the tile"]["frame"])))

    def test_a_pinned_pass_keeps_its_place(self):
        frame = OVERLAP.replace("cost: 2ms,", "cost: 2ms, pinned: true,")
        self.assertEqual({"queue", "dependency", "order"} & set(kinds(self.advise(frame))), set())


class Ranking(AdviseTest):
    def test_a_gain_under_half_a_percent_is_left_out(self):
        for cost, listed in ("0.9ms", False), ("1.1ms", True):
            frame = {"passes": [{"name": "Long", "cost": "99ms", "side_effect": True},
                                {"name": "Short", "cost": cost, "side_effect": True}]}
            named = [advice["passes"] for advice in self.advise(frame, "--device", "ideal")["advice"]]
            self.assertEqual(["Short"] in named, listed, named)

    def test_the_combination_is_last_and_has_both_gains(self):
        document = self.advise(TWO_OBSTACLES)
        best, before = document["advice"][-1], document["before"]
        self.assertEqual(set(kinds(document)[:2]), {"queue", "lifetime"})
        self.assertEqual((best["id"], best["kind"]), ("best", "combination"))
        self.assertLess(best["frame_us"], before["frame_us"] * 0.8)
        self.assertLess(best["heap_bytes"], before["heap_bytes"] * 0.6)

    def test_the_examples_are_ranked_by_group_and_keep_their_promises(self):
        for frame, options in [(ASYNC_COMPUTE, ["--device", "d3d12", "--no-cull"]),
                               (ROOT / "graphs" / "mobile.yaml", ["--device", "mobile"]),
                               (ROOT / "graphs" / "ndisplay.yaml", []), (DEFERRED, ["--effort", "fast"])]:
            with self.subTest(frame.name):
                document = self.advise(frame, *options)
                groups = [GROUPS.get(kind, 1) for kind in kinds(document)]
                self.assertEqual(groups, sorted(groups))
                ids = [advice["id"] for advice in document["advice"] if advice["kind"] != "combination"]
                self.assertEqual(ids, [str(rank + 1) for rank in range(len(ids))])
                for advice in document["advice"][0], document["advice"][-1]:
                    self.assert_promise_is_kept(frame, options, advice)

    @unittest.skipUnless(hasattr(os, "sched_setaffinity"), "needs Linux")
    def test_the_result_does_not_depend_on_the_cores(self):
        def on_one_core():
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

        runs = [self.fgsim("advise", ASYNC_COMPUTE, "--format", "json", preexec_fn=start).stdout
                for start in (None, None, on_one_core)]
        self.assertEqual(runs[1:], runs[:-1])


class Goals(AdviseTest):
    def test_a_smallest_set_is_found(self):
        for goal, steps in [("heap=20MiB", 1), ("memory=21MiB", 1), ("frame_time=8500us", 1),
                            ("heap=20MiB,frame_time=8500us", 2)]:
            with self.subTest(goal):
                document = self.advise(TWO_OBSTACLES, "--goal", goal)
                best = document["advice"][-1]
                self.assertEqual((document["goal"].pop("reached"), best["id"], len(best["steps"])), (True, "best", steps))
                for key, limit in document["goal"].items():
                    self.assertLessEqual(best[key], limit)
                    self.assertGreater(document["before"][key], limit)
                self.assert_promise_is_kept(TWO_OBSTACLES, ["--goal", goal], best)

    def test_quality_is_traded_if_nothing_else_reaches_the_goal(self):
        frame = OBSTACLES["a wide format"]["frame"]
        self.assertLessEqual(self.advise(frame, "--goal", "heap=8MiB")["advice"][-1]["heap_bytes"], 8 << 20)

    def test_a_goal_out_of_reach_gives_the_nearest(self):
        document = self.advise(TWO_OBSTACLES, "--goal", "heap=1MiB", code=1)
        self.assertFalse(document["goal"]["reached"])
        self.assertEqual(document["advice"][-1]["heap_bytes"], min(advice["heap_bytes"] for advice in document["advice"]))
        self.assertLess(document["advice"][-1]["heap_bytes"], 19 << 20)

    def test_a_goal_that_is_met_needs_no_advice(self):
        document = self.advise(TWO_OBSTACLES, "--goal", "heap=1GiB")
        self.assertEqual((document["goal"]["reached"], document["advice"]), (True, []))
