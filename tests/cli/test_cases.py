"""Runs cases.yaml, and shows that the help of a finding fixes the plan."""

import json
import re
from pathlib import Path

import yaml
from support import CommandTest, fgsim, validate

KINDS = yaml.safe_load(Path(__file__).with_name("cases.yaml").read_text("utf-8"))["kinds"]
CASES = {f"{kind['kind']}: {case['name']}": case for kind in KINDS for case in kind["cases"]}
ADVICE = re.compile(r"(\{[^}]+\})(?: on \w+)? (before|after) line (\d+)")


def plan_text(case):
    """One command a line, so that a line number names a command."""
    lines = [f"heaps: {json.dumps(case.get('heaps', []))}", f"resources: {json.dumps(case.get('placed', {}))}", "queues:"]
    for queue, commands in case["queues"].items():
        lines += [f"  {queue}:", *(f"    - {json.dumps(command)}" for command in commands)]
    return "\n".join(lines) + "\n"


def follow(advice, plan):
    """Pastes each command that the advice spells out at the line that it names."""
    lines = plan.splitlines()
    additions = [(int(line) - (side == "before"), command) for command, side, line in ADVICE.findall(advice)]
    for index, command in sorted(additions, reverse=True):
        lines.insert(index, f"    - {command}")
    return "\n".join(lines) + "\n"


def errors_of(result):
    return [each for each in result["diagnostics"] if each["severity"] == "error"]


class Cases(CommandTest):
    def run_case(self, case, plan=None):
        frame = self.write("frame.yaml", {key: case[key] for key in ["resources", "passes"]})
        arguments = ["verify", frame, self.write("plan.yaml", plan)] if plan else ["check", frame]
        run = fgsim(*arguments, "--format", "json", cwd=self.folder)
        report = json.loads(run.stdout)
        validate(report, "report")
        [result] = report["results"]
        self.assertEqual(run.returncode, 1 if errors_of(result) else 0)
        return result

    def test_each_case_gives_its_answer(self):
        self.assertEqual(len(CASES), sum(len(kind["cases"]) for kind in KINDS))
        for name, case in CASES.items():
            with self.subTest(name):
                result = self.run_case(case, plan_text(case) if "queues" in case else None)
                errors = errors_of(result)
                messages = "\n".join(f"{each['message']}\n{each['help']}" for each in errors)
                self.assertEqual([each["code"] for each in errors], case.get("errors", []), messages)
                for text in case.get("says", []):
                    self.assertIn(text, messages)
                if not errors:
                    self.assertEqual([each["name"] for each in result["passes"] if each["culled"]], case.get("culled", []))

    def test_the_help_fixes_the_plan(self):
        for name, case in CASES.items():
            if case.get("help_fixes"):
                with self.subTest(name):
                    plan = plan_text(case)
                    [error] = errors_of(self.run_case(case, plan))
                    self.assertEqual(errors_of(self.run_case(case, follow(error["help"], plan))), [], error["help"])

    def test_the_compiler_plans_the_frame_of_each_plan(self):
        for name, case in CASES.items():
            if "queues" in case:
                with self.subTest(name):
                    self.assertEqual(errors_of(self.run_case(case)), [])
