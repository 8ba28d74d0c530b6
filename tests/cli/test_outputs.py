import json
import os
import resource
import subprocess

import yaml

from support import CLEAN, DEFERRED, PROGRAM, ROOT, WITH_ERROR, WITH_WARNING, CommandTest, svg_texts, validate
from test_import_ue4 import LOG

REPORTS = {"index.html", "summary.txt", "timing.txt", "report.json", "plan.json", "graph.dot", "graph.svg", "trace.json",
           "overview.svg"}


def fill_disk_early():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


class Outputs(CommandTest):
    def test_two_runs_give_the_same_bytes(self):
        for folder in ["one", "deep/two"]:
            self.fgsim("report", DEFERRED, "-o", folder)
        self.assertEqual(set(self.files("one")), REPORTS)
        self.assertTrue(self.files("one") == self.files("deep/two"))

    def test_report_holds_what_the_other_commands_print(self):
        self.fgsim("report", DEFERRED, "-o", ".")
        for file, command in [("plan.json", ["plan"]), ("graph.dot", ["graph"]), ("report.json", ["check", "--format=json"])]:
            self.assertEqual(self.read(file), self.fgsim(*command, DEFERRED).stdout)

    def test_the_ending_chooses_the_format(self):
        for file in ["plan.json", "plan.YML"]:
            self.fgsim("plan", DEFERRED, "-o", file)
        plan = json.loads(self.read("plan.json"))
        validate(plan, "plan")
        self.assertNotEqual(self.read("plan.YML"), self.read("plan.json"))
        self.assertEqual(yaml.safe_load(self.read("plan.YML")), plan)
        for file, start in [("g.dot", b"digraph"), ("g.svg", b"<?xml"), ("g.PNG", b"\x89PNG"), ("g.pdf", b"%PDF")]:
            self.fgsim("graph", "-", "-o", file, stdin=CLEAN)
            self.assertTrue(self.files()[file].startswith(start), file)

    def test_bad_input_writes_nothing(self):
        frame, old = self.write("frame.yaml", WITH_ERROR), self.write("old.svg", "old")
        for command in [["plan"], ["graph"], ["report"], ["import", "raptor"]]:
            for output in [old, "new"]:
                self.fgsim(*command, frame, "-o", output, code=1)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {frame, old})
        self.assertEqual(self.read(old), "old")

    def test_a_failed_write_leaves_the_old_file(self):
        self.write("plan.json", "old")
        result = self.fgsim("plan", DEFERRED, "-o", "plan.json", code=2, preexec_fn=fill_disk_early)
        self.assertIn("cannot write 'plan.json'", result.stderr)
        self.assertEqual(self.files(), {"plan.json": b"old"})

    def test_a_failed_write_to_standard_output_is_reported(self):
        with open(self.folder / "output", "w") as output:
            result = self.fgsim("check", DEFERRED, DEFERRED, code=2, stdout=output, preexec_fn=fill_disk_early)
        self.assertEqual(result.stderr.count("cannot write to standard output"), 1)
        with open("/dev/full", "w", encoding="utf-8") as full:
            self.assertIn("No space left", self.fgsim("plan", DEFERRED, stdout=full, code=2).stderr)

    def test_a_place_that_cannot_be_written(self):
        file = self.write("file", "")
        for command in ["plan", "graph", "report"]:
            self.assertIn("file/below", self.fgsim(command, DEFERRED, "-o", f"{file}/below", code=2).stderr)

    def test_the_input_is_never_overwritten(self):
        frame = self.write("plan.json", CLEAN)
        for command, output in [("plan", "./plan.json"), ("graph", frame), ("report", ".")]:
            self.assertIn("overwrite the input", self.fgsim(command, frame, "-o", output, code=2).stderr)
            self.assertEqual(self.read(frame), CLEAN)

    def test_nor_is_any_other_input(self):
        self.write("d.yaml", (ROOT / "profiles/ideal.yaml").read_bytes())
        self.write("f.yaml", CLEAN)
        self.write("game.log", LOG)
        before = self.files()
        self.fgsim("plan", "f.yaml", "--device", "d.yaml", "-o", "d.yaml", code=2)
        self.fgsim("import", "ue4-log", "game.log", "-o", "./game.log", code=2)
        self.fgsim("import", "o3de", ".", "--pipeline", "Main", "-o", "Main.pass", code=2)
        self.fgsim("init", "f.yaml", code=2)
        with open(self.folder / "f.yaml", encoding="utf-8") as frame:
            redirected = subprocess.run([PROGRAM, "plan", "-", "-o", "f.yaml"], stdin=frame, cwd=self.folder, capture_output=True)
        self.assertIn(b"would overwrite the input", redirected.stderr)
        self.assertEqual(self.files(), before)

    def test_a_closed_pipe_ends_quietly(self):
        for frame in CLEAN, WITH_ERROR:
            reader, writer = os.pipe()
            os.close(reader)
            self.assertEqual(self.fgsim("check", self.write("f.yaml", frame), stdout=writer, code=2).stderr, "")
            os.close(writer)

    def test_a_report_leaves_no_file_of_an_earlier_one(self):
        self.fgsim("report", self.write("f.yaml", CLEAN), "--device", "mobile", "-o", "out")
        self.assertIn("render-passes.txt", self.files("out"))
        self.fgsim("report", "f.yaml", "-o", "out")
        self.assertNotIn("render-passes.txt", self.files("out"))

    def test_a_frame_that_fails_by_a_warning_is_still_shown(self):
        self.fgsim("report", "--strict", self.write("f.yaml", WITH_WARNING), "-o", "out", code=1)
        self.assertFalse(json.loads(self.read("out/report.json"))["results"][0]["ok"])
        self.assertIn("digraph", self.fgsim("graph", "--strict", "f.yaml", code=1).stdout)


class Graphviz(CommandTest):
    def test_without_it_the_other_reports_are_written(self):
        self.write("graph.svg", "from an earlier frame")
        result = self.fgsim("report", DEFERRED, "-o", ".", code=2, env={"PATH": str(self.folder)})
        self.assertIn("install Graphviz", result.stderr)
        self.assertEqual(set(self.files()), REPORTS - {"graph.svg"})

    def test_its_failure_leaves_no_picture(self):
        (self.folder / self.write("dot", "#!/bin/sh\necho '<svg'\nexit 1\n")).chmod(0o755)
        result = self.fgsim("graph", DEFERRED, "-o", "graph.svg", code=2, env={"PATH": str(self.folder)})
        self.assertIn("'dot' failed", result.stderr)
        self.assertEqual(set(self.files()), {"dot"})

    def test_a_huge_diagram_is_not_drawn_unasked(self):
        passes = [{"name": f"P{n}", "type": "compute", "side_effect": True} for n in range(2001)]
        result = self.fgsim("report", self.write("frame.json", {"passes": passes}), "-o", "out")
        self.assertIn("graph.svg is left out", result.stdout)
        self.assertEqual(set(self.files("out")), REPORTS - {"graph.svg"})

    def test_nor_is_one_with_many_long_edges(self):
        numbers = range(1, 101)
        self.write("frame.json", {"resources": {"Data": {"bytes": 4, "import": "storage"}},
                                  "passes": [{"name": f"P{n}", "type": "compute", "modifies": ["Data"]} for n in numbers]})
        steps = [[{"wait": "host", "value": n}, {"barrier": "Data", "from": "storage", "to": "storage"}, {"pass": f"P{n}"}]
                 for n in numbers]
        self.write("plan.json", {"fgsim_plan": 1, "queues": {"host": [{"signal": n} for n in numbers], "graphics": sum(steps, [])}})
        self.assertIn("edges cross over", self.fgsim("report", "frame.json", "--plan", "plan.json", "-o", "out").stdout)


class Names(CommandTest):
    PLAIN = ['say "hi"', "back\\slash\\", "\\N \\G \\l \\\\n", "<b>x</b>", "&amp; &#65; &", "a|b::{c}", "]]> -->", "影 тень"]

    def report(self, names):
        frame = {"name": names[0],
                 "resources": {name + "!": {"bytes": 4, "export": "common"} for name in names},
                 "passes": [{"name": name, "type": "compute", "writes": [name + "!"]} for name in names]}
        self.assertEqual(self.fgsim("report", "-", "-o", "out", "--resources", stdin=json.dumps(frame)).stderr, "")
        [result] = json.loads(self.read("out/report.json"))["results"]
        self.assertEqual([each["name"] for each in result["passes"]], names)
        return svg_texts(self.folder / "out/graph.svg")

    def test_markup_stays_text(self):
        drawn = self.report(self.PLAIN)
        for name in self.PLAIN:
            self.assertIn(name, drawn)
            self.assertIn(name + "!", drawn)
            self.assertIn(name, self.read("out/timing.txt"))

    def test_control_characters_become_escapes(self):
        drawn = self.report(["two\nlines", "\x1b[31mred", "\uffff"])
        for shown in ["two\\nlines", "\\x1b[31mred", "\\uffff"]:
            self.assertIn(shown, drawn)
            self.assertIn(shown, self.read("out/summary.txt"))

    def test_a_long_name_keeps_both_ends(self):
        self.assertRegex("\n".join(self.report(["Start" + "x" * 500 + "End"])), r"Startx{10,30}\.\.\.x{10,30}End\n")

    def test_odd_paths(self):
        frame = self.write("my $frame; é.yaml", CLEAN)
        self.fgsim("graph", frame, "-o", "a 'b' & c.svg")
        self.assertIn("Draw", svg_texts(self.folder / "a 'b' & c.svg"))
        self.assertRegex(self.results(b"not-utf8-\xff.yaml", code=2)[0]["file"], r"^not-utf8-.\.yaml$")
        self.assertIn("not-utf8-\ufffd.yaml", self.fgsim("check", b"not-utf8-\xff.yaml", code=2).stdout)
