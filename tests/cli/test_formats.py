"""The formats for CI systems, and color."""

import json
import os
import re
import unittest
from urllib.parse import unquote
from xml.etree import ElementTree

from support import CLEAN, ROOT, WITH_ERROR, WITH_WARNING, CommandTest

ODD = ['a"b', "</script>&amp;", "back\\slash", "a|b", "::error::x", "##[error]x", "100%0A", "]]>", "影 é", "*a* `b` _c_"]
FAMILY = ("params:\n  broken: {default: false, values: [false, true]}\n  size: {default: 1, values: [1, 2]}\n"
          + WITH_WARNING + "  - {name: Late, enabled: broken, type: compute, side_effect: true, reads: [Spare]}\n")
RACE = [ROOT / "graphs/broken/race.yaml", ROOT / "graphs/broken/race.plan.yaml"]


def unused(names):
    """A frame with a warning about each name."""
    return {"resources": {name: {"bytes": 4} for name in names}, "passes": [{"name": "P", "side_effect": True}]}


def commands_in(log):
    """The lines that a GitHub or Azure runner would obey."""
    return [line for line in log.split("\n") if line.lstrip().startswith("::") or re.search(r"##(vso)?\[", line)]


class FormatTest(CommandTest):
    def output(self, *arguments, command="check", code=0):
        result = self.fgsim(command, "--format", self.FORMAT, *arguments, code=code)
        self.assertEqual(result.stderr, "")
        return result.stdout

    def mixed(self):
        frames = {"clean.yaml": CLEAN, "warning.yaml": WITH_WARNING, "error.yaml": WITH_ERROR}
        return [self.write(*each) for each in frames.items()] + ["absent.yaml"]


class Sarif(FormatTest):
    FORMAT = "sarif"

    def sarif(self, *arguments, **options):
        [run] = json.loads(self.output(*arguments, **options))["runs"]
        self.assertEqual({rule["id"] for rule in run["tool"]["driver"]["rules"]},
                         {result["ruleId"] for result in run["results"]})
        return run

    def test_many_files(self):
        run = self.sarif(*self.mixed(), code=2)
        found = [(each["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], each["level"], each["ruleId"])
                 for each in run["results"]]
        self.assertEqual(found, [("warning.yaml", "warning", "unused-resource"), ("error.yaml", "error", "unknown-name"),
                                 ("absent.yaml", "error", "io")])
        self.assertFalse(run["invocations"][0]["executionSuccessful"])

    def test_a_clean_frame_has_no_results(self):
        run = self.sarif(self.write("frame.yaml", CLEAN))
        self.assertEqual((run["results"], run["invocations"]), ([], [{"executionSuccessful": True}]))

    def test_uris_are_encoded_and_columns_count_code_points(self):
        text = WITH_ERROR.replace("Post", "😀影")
        run = self.sarif("./" + self.write("a b:é#%.yaml", text), code=1)
        self.assertEqual(run["columnKind"], "unicodeCodePoints")
        self.assertEqual(run["results"][0]["locations"][0]["physicalLocation"],
                         {"artifactLocation": {"uri": "a%20b%3A%C3%A9%23%25.yaml"},
                          "region": {"startLine": 6, "startColumn": text.split("\n")[5].index("Colr") + 1}})

    def test_notes_are_related_locations(self):
        [expected] = json.loads(self.fgsim("verify", "--format", "json", *RACE, code=1).stdout)["results"][0]["diagnostics"]
        [result] = self.sarif(*RACE, command="verify", code=1)["results"]
        self.assertEqual(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], RACE[1].as_uri())
        self.assertEqual([each["message"]["text"] for each in result["relatedLocations"]],
                         [each["message"] for each in expected["notes"]])

    def test_an_unreadable_plan_is_the_place(self):
        [result] = self.sarif(RACE[0], "absent.json", command="verify", code=2)["results"]
        self.assertEqual(result["locations"][0]["physicalLocation"], {"artifactLocation": {"uri": "absent.json"}})

    def test_a_name_is_no_link_or_placeholder(self):
        [result] = self.sarif(self.write("frame.json", unused(["[a](1){0}"])))["results"]
        self.assertIn(r"\[a\](1){{0}}", result["message"]["text"])

    def test_matrix_gives_each_finding_once(self):
        results = self.sarif("--matrix", self.write("frame.yaml", FAMILY), code=1)["results"]
        [error] = [each for each in results if each["level"] == "error"]
        self.assertIn("(in 2 of 4 combinations, first with broken=true size=1)", error["message"]["text"])


class Junit(FormatTest):
    FORMAT = "junit"

    def suite(self, *arguments, **options):
        return ElementTree.fromstring(self.output(*arguments, **options)).find("testsuite")

    def test_many_files(self):
        suite = self.suite(*self.mixed(), code=2)
        self.assertEqual(suite.attrib, {"name": "fgsim", "tests": "4", "failures": "1", "errors": "1"})
        self.assertEqual([(case.get("name"), case[0].tag, case[0].get("type")) for case in suite],
                         [("clean.yaml", "system-out", None), ("warning.yaml", "system-out", None),
                          ("error.yaml", "failure", "unknown-name"), ("absent.yaml", "error", "io")])
        self.assertIn("unused-resource", suite[1][0].text)

    def test_matrix_has_a_case_for_each_combination(self):
        suite = self.suite("--matrix", self.write("f.yaml", FAMILY), code=1)
        self.assertEqual(len(suite), 4)
        self.assertEqual([case.get("name") for case in suite.findall("testcase[failure]")],
                         ["f.yaml with broken=true size=1", "f.yaml with broken=true size=2"])

    def test_names_stay_text(self):
        suite = self.suite("--strict", self.write('<a & "b">.json', unused(ODD + ["\x1b\n"])), code=1)
        self.assertEqual(suite[0].get("name"), '<a & "b">.json')
        for name in ODD + ["\\x1b\\n"]:
            self.assertIn(f"'{name}'", suite[0].find("failure").text)


class Github(FormatTest):
    FORMAT = "github"

    def test_many_files(self):
        log = self.output(*self.mixed(), code=2)
        self.assertEqual([line.split("::")[1] for line in commands_in(log)],
                         ["warning file=warning.yaml,line=4,col=3,title=fgsim unused-resource",
                          "error file=error.yaml,line=6,col=40,title=fgsim unknown-name",
                          "error file=absent.yaml,title=fgsim io"])
        self.assertIn("%0Ahelp: did you mean 'Color'?\n", log)
        self.assertIn("\nclean.yaml: ok: 2 passes", log)

    def test_names_stay_text(self):
        commands = commands_in(self.output(self.write("::a,b%.json", unused(ODD + ["x\n::error::y"]))))
        self.assertEqual(len(commands), len(ODD) + 1)
        for name, command in zip(ODD + ["x\\n::error::y"], commands):
            self.assertTrue(command.startswith("::warning file=%3A%3Aa%2Cb%25.json,line=1,"), command)
            self.assertIn(name.replace("##[", "##\\["), unquote(command))


class Markdown(FormatTest):
    FORMAT = "markdown"

    def test_many_files_with_failures_first(self):
        text = self.output(*self.mixed(), code=2)
        self.assertTrue(text.startswith("### fgsim: 2 of 4 failed\n"))
        self.assertEqual(re.findall(r"^\| (\w+)\.yaml", text, re.M), ["error", "absent", "clean", "warning"])
        self.assertEqual(re.findall(r"^- \S+ `(.*?)`", text, re.M), ["unknown-name", "io", "unused-resource"])
        self.assertIn(" at error.yaml:6:40: ", text)

    def test_names_stay_text(self):
        text = self.output(self.write("a|b.json", unused(ODD + ["@team", "[a](b)"])))
        for escaped in [r"| a\|b.json |", r"\</script\>\&amp;", r"back\\slash", r"\*a\* \`b\` \_c\_", "@<!---->team",
                        r"\[a\](b)"]:
            self.assertIn(escaped, text)

    def test_it_fits_a_comment(self):
        text = self.output(self.write("frame.json", unused(f"{'|' * 200}{n}" for n in range(90))))
        self.assertLess(len(text), 65536)
        self.assertEqual(text.count("\n- **") + int(re.search(r"And (\d+) more", text)[1]), 90)


class Text(CommandTest):
    def test_no_name_starts_a_command(self):
        for name in ["::error::x", " ::error::x", "\u3000::error::x", "a##[error]x", "##vso[task.x]", "x\n::error::x"]:
            frame = unused([name + "!"])
            frame["passes"][0]["name"] = name
            file = self.write(name, frame)
            for arguments in [["check"], ["check", "--matrix"], ["report", "--timings", "-o", name + ".d"]]:
                with self.subTest(name=name, arguments=arguments):
                    result = self.fgsim(*arguments, file)
                    self.assertIn(name[-3:], result.stdout)
                    self.assertEqual(commands_in(result.stdout + result.stderr), [])

    def on_a_terminal(self, **environment):
        reader, writer = os.openpty()
        with open(reader, "rb", buffering=0) as screen, open(writer, "wb") as terminal:
            self.fgsim("check", "-", stdin=WITH_ERROR, stdout=terminal, env=environment, code=1)
            return screen.read(4096).decode()

    @unittest.skipUnless(hasattr(os, "openpty"), "needs a pseudo-terminal")
    def test_color_only_on_a_willing_terminal(self):
        self.assertIn("\x1b[1;31merror:", self.on_a_terminal(TERM="xterm"))
        self.assertIn("\x1b[1;31merror:", self.on_a_terminal(TERM="xterm", NO_COLOR=""))
        self.assertNotIn("\x1b", self.on_a_terminal(TERM="xterm", NO_COLOR="1"))
        self.assertNotIn("\x1b", self.on_a_terminal(TERM="dumb"))
        self.assertNotIn("\x1b", self.fgsim("check", "-", stdin=WITH_ERROR, env={"TERM": "xterm"}, code=1).stdout)
