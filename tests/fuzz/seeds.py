"""seeds.py TARGET FOLDER: writes the seed corpus for a target in targets.cpp, from graphs/ and the tests' samples."""

import hashlib
import json
import sys
import unittest
from pathlib import Path
from unittest import mock

import yaml

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "cli"))

import support
import test_cases

SEPARATOR = "\n====\n"
PROFILES = sorted(path.stem for path in ROOT.glob("profiles/*.yaml"))
LANGUAGE = yaml.safe_load((ROOT / "tests/cli/language.yaml").read_text("utf-8"))


def texts(*patterns):
    return [path.read_text("utf-8", "replace") for pattern in patterns for path in ROOT.glob(pattern) if ".plan." not in path.name]


def frame_of(case):
    return json.dumps({key: case[key] for key in ["resources", "passes"]})


def frames():
    found = texts("graphs/**/*.yaml", "tests/io/*.frame.yaml")
    found += [frame_of(case) for case in test_cases.CASES.values() if "queues" not in case]
    found += [case["frame"] for case in LANGUAGE["expansions"].values() if "frame" in case]
    found.append("include: [1.yaml]" + SEPARATOR + support.CLEAN)
    return [chr(index % 128) + text for index, text in enumerate(sorted(found))]


def plans():
    pairs = [(frame_of(case), test_cases.plan_text(case)) for case in test_cases.CASES.values() if "queues" in case]
    pairs += [(Path(str(plan).replace(".plan.", ".")).read_text("utf-8"), plan.read_text("utf-8"))
              for plan in ROOT.glob("graphs/broken/*.plan.yaml")]
    return [chr(PROFILES.index("mobile" if "--device mobile" in frame else "generic")) + frame + SEPARATOR + plan
            for frame, plan in pairs]


def written_by(module, pattern):
    """Runs each test of the module until it would start fgsim, and returns the files that it has written by then."""
    found = []

    def keep(test, *_arguments, **_options):
        found.append(SEPARATOR.join(path.read_text("utf-8", "replace") for path in sorted(test.folder.rglob(pattern))))
        test.skipTest("only its files are wanted")

    suites = unittest.defaultTestLoader.loadTestsFromName(module)
    tests = [test for suite in suites for test in suite if "LiveCapture" not in test.id()]
    with mock.patch.object(support.CommandTest, "fgsim", keep), mock.patch("subprocess.run", side_effect=unittest.SkipTest):
        unittest.TestSuite(tests).run(unittest.TestResult())
    return found


SEEDS = {
    "frame": frames,
    "plan": plans,
    "expression": lambda: [form.format(text) for text in LANGUAGE["values"] for form in ["{}", "a$({})$$(b"]],
    "raptor": lambda: texts("tests/import/*.json"),
    "ue4-log": lambda: written_by("test_import_ue4", "*.log"),
    "o3de": lambda: written_by("test_import_o3de", "*.pass"),
    "gfxreconstruct": lambda: written_by("test_import_gfxreconstruct", "*.jsonl"),
}

if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in SEEDS:
        sys.exit(f"usage: seeds.py {'|'.join(SEEDS)} FOLDER")
    seeds = [seed.encode() for seed in SEEDS[sys.argv[1]]() if 0 < len(seed) <= 16384]
    if not seeds:
        sys.exit(f"found no seeds for {sys.argv[1]}")
    for seed in seeds:
        (Path(sys.argv[2]) / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
