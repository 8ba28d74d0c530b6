"""Inputs past each limit, and awkward shapes below them. The caps on memory and CPU time are far above what near-linear work
needs; they end a run that has gone quadratic, and measure nothing."""

import json
import resource

from support import CLEAN, CommandTest

BUFFER = "{bytes: 64}"
COUNT = 60_000
ITEMS = 500_000


def frame(resources, passes):
    return ("resources:\n" + "".join(f"  {each}\n" for each in resources)
            + "passes:\n" + "".join(f"  - {{{each}}}\n" for each in passes))


def compute(index):
    return f"name: P{index}, type: compute, queue: {'compute' if index % 2 else 'graphics'}, side_effect: true"


def capped(memory=1 << 30):
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


class Limits(CommandTest):
    def test_past_each_limit(self):
        def texture(keys):
            return frame([f"T: {{format: rgba32_float, {keys}}}"], [])

        doubling = "".join(f"  a{level}: &a{level} [*a{level - 1}, *a{level - 1}]\n" for level in range(1, 60))
        groups = "".join(f"  G{level}: {{passes: [{{use: G{level + 1}, name: A}}, {{use: G{level + 1}, name: B}}]}}\n"
                         for level in range(40))
        for index in range(70):
            self.write(f"{index}.yaml", f"include: {index + 1}.yaml\n")
        cases = {
            "nesting": "passes: " + "[" * 100_000,
            "aliases": "resources:\n  a0: &a0 [x]\n" + doubling,
            "includes": "include: 0.yaml\n",
            "repetition": "passes: [{repeat: {i: 1000000000}, name: P$(i)}]",
            "repetition in repetition": "passes: [{repeat: {i: 100000}, passes: [{repeat: {j: 100000}, name: P$(i)_$(j)}]}]",
            "groups": "groups:\n" + groups + "  G40: {passes: [{name: P}]}\npasses: [{use: G0, name: Top}]",
            "extent": texture("size: [2000000, 1]"),
            "layers": texture("size: [1, 1], layers: 100000"),
            "bytes": texture("size: [1000000, 1000000, 1000000]"),
            "digits": frame(["B: {bytes: 99999999999999999999999}"], []),
            "time": frame([], ["name: P, cost: 99999999999s"]),
            "subresources": frame(["T: {format: r8_unorm, size: [1, 1], layers: 4096}"],
                                  [f"name: W{index}, writes: [{{resource: T, layer: {index}}}]" for index in range(4096)]
                                  + [f"name: R{index}, reads: [T]" for index in range(4096)]),
        }
        for name, text in cases.items():
            with self.subTest(name):
                [result] = self.results(self.write("f.yaml", text), code=1, preexec_fn=capped)
                self.assertIn(result["diagnostics"][0]["code"], ["limit", "bad-value"], result["diagnostics"][0])

    def test_too_many_items_end_the_reading(self):
        def names(letter, count):
            return ", ".join(f"{letter}{index}: 1" for index in range(count))

        too_many = "a," * (ITEMS + 1)
        self.write("half.yaml", "passes: [" + "a," * (ITEMS // 2 + 1) + "]")
        self.write("whole.yaml", f"passes: [{too_many}]")
        cases = [
            # All of this one would not fit under the cap.
            ("passes: [" + "a," * 30_000_000 + "]", "f.yaml:1:1: error: 'passes' has more than 500000 items"),
            (f"name: F\nresources: {{{names('R', ITEMS + 1)}, ]", "f.yaml:2:1: error: 'resources' has more than 500000 items"),
            (f"x: &x {{{names('R', ITEMS)}}}\nresources: {{<<: *x, S: 1}}", "f.yaml:2:1: error: 'resources' has more than"),
            (f"? [{too_many}]\n: 1", "f.yaml:1:3: error: this list has more than 500000 items"),
            ("include: whole.yaml", "whole.yaml:1:1: error: 'passes' has more than 500000 items"),
            ("include: half.yaml\n" + self.read("half.yaml"), "error: the frame expands to more than 500000 passes"),
            (f"include: one.yaml\nresources: {{{names('R', ITEMS)}}}", "error: the frame expands to more than 500000 resources"),
        ]
        self.write("one.yaml", "resources: {S: " + BUFFER + "}")
        for text, expected in cases:
            with self.subTest(expected):
                self.assertEqual(self.check(text, expected, code=1).count("error:"), 1)

    def test_as_many_items_as_may_be(self):
        self.check("allow: [" + "unused-resource," * ITEMS + "]\n" + CLEAN, "2 passes in 2 levels")

    def test_a_plan_may_have_more_commands_than_a_frame_has_passes(self):
        plan = "fgsim_plan: 1\nqueues:\n  graphics:\n" + "".join(f"  - {{signal: {index + 1}}}\n" for index in range(ITEMS + 1))
        self.fgsim("verify", self.write("f.yaml", frame([], ["name: P, side_effect: true"])),
                   self.write("plan.yaml", plan + "  - {pass: P}\n"), preexec_fn=capped)

    def test_a_huge_file_and_a_huge_matrix(self):
        with open(self.folder / "f.yaml", "wb") as file:
            file.truncate(300 << 20)
        self.assertIn("[limit]", self.fgsim("check", "f.yaml", code=1, preexec_fn=capped).stdout)
        switches = "params:\n" + "".join(f"  p{index}: {{default: true, values: [true, false]}}\n" for index in range(70))
        self.assertIn("[limit]", self.fgsim("check", "--matrix", self.write("f.yaml", switches), code=1, preexec_fn=capped).stdout)

    def check(self, text, expected, code=0, memory=1 << 30):
        output = self.fgsim("check", self.write("f.yaml", text), code=code, preexec_fn=lambda: capped(memory)).stdout
        self.assertIn(expected, output)
        return output

    def test_one_resource_read_by_every_pass(self):
        self.check(frame(["X: " + BUFFER], ["name: W, writes: [X]"] + [compute(index) + ", reads: [X]" for index in range(COUNT)]),
                   f"{COUNT + 1} passes in 2 levels")

    def test_thousands_live_at_once(self):
        names = [f"R{index}" for index in range(16384)]
        self.check(frame([f"{name}: {BUFFER}" for name in names], [f"name: W{name}, writes: [{name}]" for name in names]
                         + [f"name: All, side_effect: true, reads: [{', '.join(names)}]"]), "1 GiB  what the plan needs")

    def test_an_array_used_layer_by_layer(self):
        self.check(frame(["T: {format: r8_unorm, size: [8, 8], layers: 2048}"],
                         [f"name: W{index}, writes: [{{resource: T, layer: {index}}}]" for index in range(2048)]
                         + ["name: All, side_effect: true, reads: [T]"]), "2 barriers in 2 batches")

    def test_a_chain_of_200000_passes(self):
        self.check(frame(["X: {bytes: 64, import: storage}"], [f"name: P{index}, modifies: X" for index in range(200_000)]),
                   "200000 passes in 200000 levels")

    def test_a_chain_of_200000_passes_in_json(self):
        use = {"resource": "X", "as": "storage"}
        self.check(json.dumps({"resources": {"X": {"bytes": 64, "import": "storage"}}, "passes": [
            {"name": f"P{index}", "type": "compute", "queue": "graphics", "cost": "1us", "enabled": True, "modifies": [use]}
            for index in range(200_000)]}), "200000 passes in 200000 levels", memory=700 << 20)

    def test_the_page_of_an_engines_long_chain(self):
        self.write("f.yaml", frame(["X: {bytes: 64, import: storage}", "Y: " + BUFFER], ["name: Start, writes: Y"] + [
            f"name: P{index}, scope: S{index}, modifies: {'XY'[index % 2]}" for index in range(COUNT)]))
        self.fgsim("plan", "f.yaml", "-o", "engine.json")
        self.fgsim("report", "f.yaml", "--plan", "engine.json", "-o", "out", preexec_fn=capped)
        self.assertIn(f"which only 'P{COUNT - 1}' reads", self.read("out/index.html"))

    def test_thousands_of_errors(self):
        output = self.check(frame([f"R{index}: {BUFFER}" for index in range(10_000)],
                                  [f"name: P{index}, reads: [R{index}]" for index in range(10_000)]), "9900 more", code=1)
        self.assertLess(len(output), 100_000)
