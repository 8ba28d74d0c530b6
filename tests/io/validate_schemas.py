"""Validates the project's files, and what the program writes, against schemas/.

Usage: validate_schemas.py SOURCE_FOLDER [PROGRAM]
"""
import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import yaml

root = Path(sys.argv[1])
program = sys.argv[2] if len(sys.argv) > 2 else ""


def load(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def run(*arguments):
    return json.loads(subprocess.run([program, *map(str, arguments)], stdout=subprocess.PIPE, check=False).stdout)


schemas = {kind: load(root / f"schemas/{kind}.schema.json") for kind in ("frame", "plan", "device", "report", "advice")}
for schema in schemas.values():
    jsonschema.Draft202012Validator.check_schema(schema)
validators = {kind: jsonschema.Draft202012Validator(schema) for kind, schema in schemas.items()}

# The every-key files equal the writers' output, which writer_test.cpp checks.
for path in root.glob("tests/io/every-key.*"):
    validators[path.name.split(".")[1]].validate(load(path))
for path in root.glob("profiles/*.yaml"):
    validators["device"].validate(load(path))
frames = sorted(path for path in root.glob("graphs/*.yaml") if not path.name.endswith(".plan.yaml"))
for path in frames:
    validators["frame"].validate(load(path))

for kind, text in [
    ("frame", "passes: [{name: A, cost: 5}]"),
    ("frame", "passes: [{name: A, reads: [{resource: B, as: srv}]}]"),
    ("frame", "resources: {A: {format: r8_unorm}}"),
    ("plan", "queues: {graphics: [{barrier: A, to: storage}]}"),
    ("plan", "queues: {graphics: [{pipeline_barrier: {src_stage: compute}}]}"),
    ("plan", "queues: {graphics: [{pipeline_barrier: {resource: A, old_layout: general}}]}"),
    ("frame", "resources: {A: {bytes: 4, copies: 17}}"),
    ("device", "queues: [{name: a, kind: video}]"),
    ("report", "{fgsim_report: 1, results: [{file: a}]}"),
    ("advice", "{fgsim_advice: 1, advice: [{id: '1', kind: queue, message: a, options: []}]}"),
]:
    assert not validators[kind].is_valid(yaml.safe_load(text)), text

if program:
    for path in frames:
        validators["plan"].validate(run("plan", path))
    report = run("check", "--format", "json", *frames, root / "tests/io/faults.yaml", root / "missing.yaml")
    validators["report"].validate(report)
    # The schema allows keys to be added later, but it must describe every current key.
    found = {"result": report["results"], "diagnostic": [], "pass": [], "queue": [], "summary": []}
    for result in report["results"]:
        found["diagnostic"] += result["diagnostics"]
        found["pass"] += result.get("passes", [])
        found["queue"] += result.get("queues", [])
        found["summary"] += [result["summary"]] if "summary" in result else []
    for name, objects in found.items():
        missing = {key for each in objects for key in each} - set(schemas["report"]["$defs"][name]["properties"])
        assert objects and not missing, f"the report schema's {name} lacks {sorted(missing)}"
