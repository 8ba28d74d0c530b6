"""Every diagnostic code has an entry in the manual, and an example that gives it and nothing else."""

import json
import re
import shlex
import unittest

from support import ROOT, CommandTest, fgsim, validate
from test_cases import follow

BROKEN = ROOT / "graphs" / "broken"
TABLE = (ROOT / "src" / "diagnostics" / "codes.cpp").read_text("utf-8")
SEVERITIES = dict(re.findall(r'\{Code::\w+, "([a-z-]+)", Severity::(\w+)\}', TABLE))
# No file's contents cause these.
WITHOUT_EXAMPLE = {"io", "internal"}
WITH_EXAMPLE = sorted(SEVERITIES.keys() - WITHOUT_EXAMPLE)


def arguments_of(code):
    first_line = (BROKEN / f"{code}.yaml").read_text("latin-1").splitlines()[0]
    return shlex.split(first_line.removeprefix("# fgsim "))


class Broken(CommandTest):
    def test_every_code_has_one_entry_with_its_severity(self):
        self.assertEqual(len(SEVERITIES), TABLE.count("{Code::"))
        manual = (ROOT / "docs" / "diagnostics.md").read_text("utf-8")
        entries = re.findall(r"^### `(.+)`\n\n(\w+)\. ((?s:.+?))(?=^#|\Z)", manual, re.MULTILINE)
        self.assertCountEqual([(code, severity) for code, severity, _ in entries], SEVERITIES.items())
        for code, _, text in entries:
            with self.subTest(code):
                self.assertRegex(text, r"(?s)- Usual cause: .+- Fix: .+")
                if code in WITH_EXAMPLE:
                    faulty = [each for each in arguments_of(code) if each.startswith("graphs/")][-1]
                    self.assertIn(f"(../{faulty})", text)

    def test_every_code_has_an_example_and_every_example_a_code(self):
        self.assertEqual(sorted({path.name.split(".")[0] for path in BROKEN.iterdir()}), WITH_EXAMPLE)

    def test_each_example_gives_its_code_alone(self):
        for code in WITH_EXAMPLE:
            with self.subTest(code):
                run = fgsim(*arguments_of(code), "--format", "json", cwd=ROOT)
                report = json.loads(run.stdout)
                validate(report, "report")
                found = report["results"][0]["diagnostics"]
                self.assertEqual([(each["code"], each["severity"]) for each in found], [(code, SEVERITIES[code].lower())])
                self.assertEqual(run.returncode, 1 if SEVERITIES[code] == "Error" else 0)
                self.assertEqual(fgsim(*arguments_of(code), "--strict", cwd=ROOT).returncode, 1)
                self.assert_located(found[0])
                self.assertTrue(found[0]["help"])

    def test_the_frame_of_a_faulty_plan_is_valid(self):
        codes = {plan.name.split(".")[0] for plan in BROKEN.glob("*.plan.yaml")} - {"memoryless-escape"}
        self.fgsim("check", "--strict", *(BROKEN / f"{code}.yaml" for code in sorted(codes)))

    def test_the_memoryless_frame_compiles(self):
        self.fgsim("check", "--strict", BROKEN / "memoryless-escape.yaml")

    def test_pasting_the_help_fixes_the_plan(self):
        for code in ["state-mismatch", "race", "hazard", "final-state", "ownership", "uninitialized-alias"]:
            with self.subTest(code):
                command, frame, plan, *options = arguments_of(code)
                report = json.loads(fgsim(*arguments_of(code), "--format", "json", cwd=ROOT).stdout)
                [finding] = report["results"][0]["diagnostics"]
                fixed = self.write("fixed.yaml", follow(finding["help"], (ROOT / plan).read_text("utf-8")))
                self.fgsim(command, ROOT / frame, fixed, *options)

    def assert_located(self, diagnostic):
        plan = BROKEN / f"{diagnostic['code']}.plan.yaml"
        faulty = plan if plan.exists() else BROKEN / f"{diagnostic['code']}.yaml"
        self.assertEqual(ROOT / diagnostic["file"], faulty)
        self.assertGreater(min(diagnostic["line"], diagnostic["column"]), 0)
        line = faulty.read_text("latin-1").splitlines()[diagnostic["line"] - 1]
        self.assertFalse(line.startswith("#"), line)
        self.assertLessEqual(diagnostic["column"], len(line))
