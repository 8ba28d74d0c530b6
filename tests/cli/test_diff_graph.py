"""fgsim diff --graph."""

import itertools
import random
import re

from support import CLEAN, DEFERRED, ROOT, WITH_ERROR, CommandTest, svg_texts


def step(name, reads="", **keys):
    """A pass that writes the resource of its own name in lower case. Each letter of `reads` is a resource."""
    return {"name": name, "type": "compute", "cost": "1ms", "side_effect": True, "reads": list(reads),
            "writes": [name.lower()], **keys}


def frame(*passes):
    return {"resources": {each["name"].lower(): {"bytes": 4} for each in passes}, "passes": list(passes)}


class Picture:
    """The boxes and arrows of an overview in Mermaid, by their titles."""

    def __init__(self, text):
        text = re.sub(r"#(\d+);", lambda code: chr(int(code[1])), text.replace("<wbr/>", ""))
        boxes = re.findall(r'^  (b\d+)\("<b>(.*?)</b><br/>(.*)"\)', text, re.M)
        title = {node: name for node, name, _ in boxes}
        self.text = text
        self.lines = {name: re.sub("</?(small|b|i)>", "", label).split("<br/>") for _, name, label in boxes}
        self.marks = {name: line for name, lines in self.lines.items() for line in lines
                      if re.match("added|removed|moved", line)}
        arrows = re.findall(r"^  (b\d+) (-->|-\.->)\|.*\| (b\d+)$", text, re.M)
        self.arrows = {title[tail] + title[head] for tail, shape, head in arrows if shape == "-->"}
        self.removed_arrows = {title[tail] + title[head] for tail, shape, head in arrows if shape != "-->"}


class DiffGraph(CommandTest):
    def picture(self, old, new):
        self.fgsim("diff", self.write("old", old), self.write("new", new), "--tolerance", "1000%",
                   "--tolerance", "waits=9,barriers=99,heap=1GiB", "--graph", "out.mmd")
        return Picture(self.read("out.mmd"))

    def report(self, contents, *options):
        return {"fgsim_report": 1, "results": self.results(self.write("new", contents), *options)}

    def test_marks_and_places(self):
        old = frame(step("A"), step("B"), step("C"), step("D"), step("E"), step("F"), step("G"))
        new = frame(step("A"), step("F"), step("B"), step("X"), step("D"), step("E", queue="compute"), step("G"))
        picture = self.picture(old, new)
        self.assertEqual("".join(picture.lines), "AFBCXDEG")
        self.assertEqual(picture.marks,
                         {"F": "moved: was after E", "C": "removed", "X": "added", "E": "moved: was on graphics"})
        self.assertIn("1 pass added, 1 removed, 2 moved", picture.text)

    def test_culling_counts_as_removing(self):
        old = frame(step("A"), step("B", side_effect=False), step("C"))
        new = frame(step("A"), step("B"), step("C", side_effect=False))
        self.assertEqual(self.picture(old, new).marks, {"B": "added", "C": "removed"})

    def test_of_two_swapped_passes_the_one_that_changed_its_queue_has_moved(self):
        for queues in [("compute", "graphics"), ("graphics", "compute")]:
            new = frame(step("B", queue=queues[0]), step("A", queue=queues[1]))
            self.assertEqual(list(self.picture(frame(step("A"), step("B")), new).marks), ["BA"[queues.index("compute")]])

    def test_a_removed_chain_implies_no_new_arrow(self):
        picture = self.picture(frame(step("A"), step("B", "a"), step("C", "ab")), frame(step("A"), step("C", "a")))
        self.assertEqual((picture.arrows, picture.removed_arrows), ({"AC"}, {"AB", "BC"}))

    def test_a_removed_pass_counts_in_no_total(self):
        picture = self.picture(frame(step("A"), step("B", cost="3ms")), frame(step("A")))
        self.assertEqual([picture.lines[name][0] for name in "AB"], ["1.0 ms, 100%", "was 3.0 ms"])
        self.assertRegex(picture.text, r"frame time 1[.\d]* ms, -3[.\d]* ms \(-7\d\.\d%\); heap .*; total memory")

    def test_changed_reads(self):
        old = frame(step("A"), step("B", "a"), step("C", "ab"), step("D"))
        new = frame(step("A"), step("B", "a"), step("C", "b"), step("D", "c"))
        picture = self.picture(old, new)
        self.assertIn("no longer reads a", picture.lines["C"])
        self.assertIn("now reads c", picture.lines["D"])
        self.assertEqual((picture.marks, picture.removed_arrows), ({}, set()))

    def test_random_changes_keep_the_new_arrows_and_move_the_fewest_passes(self):
        rng = random.Random(1)

        def random_frame():
            names = rng.sample("ABCDEFG", 6)
            return names, frame(*(step(name, [each.lower() for each in names[:at] if rng.random() < 0.4])
                                  for at, name in enumerate(names)))

        for _ in range(12):
            (old_names, old), (new_names, new) = random_frame(), random_frame()
            picture = self.picture(old, new)
            self.assertEqual(picture.arrows, Picture(self.fgsim("graph", "new", "--view", "overview", "--as", "mermaid").stdout).arrows)
            order = list(picture.lines)
            self.assertEqual([name for name in order if name in new_names], new_names)
            for tail, head in picture.removed_arrows:
                self.assertLess(order.index(tail), order.index(head))
            shared = [old_names.index(name) for name in new_names if name in old_names]
            longest = max(count for count in range(len(shared) + 1)
                          if any(list(part) == sorted(part) for part in itertools.combinations(shared, count)))
            self.assertEqual(sum(mark.startswith("moved") for mark in picture.marks.values()), len(shared) - longest)

    def test_the_old_side_may_be_a_report(self):
        old = self.report(frame(step("A"), step("B", "a", scope="Post", cost="2ms"), step("C", "a", scope="Post")))
        old["results"][0]["passes"][1]["queue"] = "video"
        picture = self.picture(old, frame(step("A"), step("C", "a", scope="Post")))
        self.assertEqual(picture.lines["B"], ["was 2.0 ms", "video queue", "removed"])
        self.assertRegex(picture.text, r'subgraph g\d+\["Post"\]\n  b1\("<b>B')
        self.assertEqual((picture.arrows, picture.removed_arrows), ({"AC"}, set()))
        self.assertIn("the old report has no data flow", picture.text)

    def test_a_report_of_the_first_release(self):
        old = (ROOT / "tests" / "release" / "0.1.0" / "reports" / "async-compute.json").read_text("utf-8")
        self.assertEqual(self.picture(old, frame(step("UI"))).marks["Forward"], "removed")

    def test_of_several_old_results_the_frames_own_is_drawn(self):
        family = {**frame(step("A"), step("B", enabled="b")), "params": {"b": {"default": True, "values": [False, True]}}}
        self.assertEqual(self.picture(self.report(family, "--matrix"), family).marks, {})

    def test_the_output_and_the_exit_code_stay(self):
        old = self.write("old.yaml", DEFERRED.read_text("utf-8").replace("ssao: {default: true", "ssao: {default: false"))
        plain = self.fgsim("diff", old, DEFERRED, code=1)
        drawn = self.fgsim("diff", old, DEFERRED, "--graph", "out.svg", code=1)
        self.assertEqual((drawn.stdout, drawn.stderr), (plain.stdout, ""))
        self.assertLessEqual({"SSAO", "added", "now reads"}, set(svg_texts(self.folder / "out.svg")))

    def test_a_side_with_errors_is_compared_but_not_drawn(self):
        for old, new, side, code in [(CLEAN, WITH_ERROR, "new", 1), (WITH_ERROR, CLEAN, "old", 0)]:
            run = self.fgsim("diff", self.write("old", old), self.write("new", new), "--graph", "out.svg", code=code)
            self.assertIn(f"'out.svg' was not written, because the {side} side", run.stderr)
            self.assertIn("errors", run.stdout)
            self.assertNotIn("out.svg", self.files())

    def test_wrong_usage(self):
        report = self.write("report.json", self.report(CLEAN))
        old = self.write("old", CLEAN)
        before = self.files()
        for arguments, message in [((old, report, "out.svg"), "is a saved report"), ((old, "new", "-"), "name of a file"),
                                   ((old, "new", old), "is an input"), ((report, "new", report), "is an input"),
                                   ((old, "new", "new"), "input"), ((old, "new", "missing/out.svg"), "missing/out.svg")]:
            self.assertIn(message, self.fgsim("diff", *arguments[:2], "--graph", arguments[2], code=2).stderr)
        self.assertEqual(self.files(), before)
