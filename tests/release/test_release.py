"""Files that earlier releases accepted or wrote still work. Each release has a folder here, which is never edited."""

import json
import unittest
from pathlib import Path

import yaml
from support import fgsim, validate

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/commands.yaml"))
# What a given plan contains does not depend on the compiler or on the timing model.
PLAN_METRICS = ("passes", "culled", "barriers", "barrier_batches", "waits", "heap_bytes", "transient_bytes")


def saved_runs():
    """Gives each command's folder, its arguments, and the file that holds what the release printed for it."""
    for folder in RELEASES:
        for name, arguments in yaml.safe_load((folder / "commands.yaml").read_text("utf-8")).items():
            yield folder, [*arguments.split(), "--format", "json"], folder / "reports" / f"{name}.json"


def keys_of(value, path=""):
    """Every key in a JSON document, as a path, with the type of its value."""
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in keys_of(item, f"{path}.{name}")}
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, f"{path}[]")}
    return {(path, "number" if type(value) in (int, float) else type(value).__name__)}


def errors_of(result):
    return [(each["code"], each["file"], each["line"]) for each in result["diagnostics"] if each["severity"] == "error"]


def passes_of(result):
    return [(each["name"], each["culled"], each.get("scope")) for each in result.get("passes", [])]


class Releases(unittest.TestCase):
    maxDiff = None

    def test_there_are_releases(self):
        self.assertIn("0.1.0", [folder.name for folder in RELEASES])

    def test_commands_keep_their_exit_codes_keys_and_results(self):
        for folder, arguments, saved_file in saved_runs():
            with self.subTest(saved_file):
                saved = json.loads(saved_file.read_text("utf-8"))
                validate(saved, "diff" if "fgsim_diff" in saved else "report")
                run = fgsim(*arguments, cwd=folder)
                self.assertEqual(run.returncode, 0 if all(each["ok"] for each in saved["results"]) else 1, run.stderr)
                fresh = json.loads(run.stdout)
                self.assertEqual(keys_of(saved) - keys_of(fresh), set())
                if "fgsim_report" in saved:
                    for old, new in zip(saved["results"], fresh["results"], strict=True):
                        self.check_result(old, new)
                else:
                    codes = [[error["code"] for each in document["results"] for error in each["new_errors"]] for document in (saved, fresh)]
                    self.assertEqual(*codes)

    def check_result(self, old, new):
        self.assertEqual(errors_of(new), errors_of(old))
        self.assertEqual(passes_of(new), passes_of(old))
        self.assertEqual(new.get("params"), old.get("params"))
        if "plan" in old and "summary" in old:
            for metric in PLAN_METRICS:
                self.assertEqual(new["summary"][metric], old["summary"][metric], metric)

    def test_diff_finds_the_same_errors_in_a_saved_report_and_a_fresh_one(self):
        for folder, arguments, saved_file in saved_runs():
            if arguments[0] == "diff":
                continue
            fresh = fgsim(*arguments, cwd=folder).stdout
            for sides in ((saved_file, "-"), ("-", saved_file)):
                with self.subTest(sides):
                    run = fgsim("diff", *sides, "--format", "json", stdin=fresh)
                    results = json.loads(run.stdout)["results"]
                    self.assertEqual(len(results), len(json.loads(fresh)["results"]))
                    for result in results:
                        self.assertEqual([result[key] for key in ("new_errors", "added", "removed")], [[], [], []])

    def test_diff_finds_an_error_that_a_saved_report_lacks(self):
        for folder, arguments, saved_file in saved_runs():
            if saved_file.stem == "race-plan":
                other_resource = fgsim(*arguments, cwd=folder).stdout.replace("LightGrid", "Other")
                self.assertEqual(fgsim("diff", saved_file, "-", stdin=other_resource).returncode, 1)
