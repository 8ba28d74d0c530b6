"""Imports, checks and draws Raptor graphs, and compares each frame with its source.

Usage: check_raptor.py PROGRAM [GRAPH...]. With no graph, it checks the published graphs under FGSIM_DATA.
"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

# Whichever of these passes a graph has must come in this order.
STAGES = ["gbuffer_pass_early", "depth_pyramid_pass", "mesh_occlusion_late_pass", "gbuffer_pass_late", "lighting_pass",
          "transparent_pass", "debug_pass", "temporal_anti_aliasing_pass"]


def run(*arguments):
    done = subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, check=False)
    assert done.returncode == 0, (arguments, done.stdout.decode(), done.stderr.decode())
    return done


def check(graph, folder):
    frame = folder / "frame.yaml"
    assert re.search(rb"\d+ assumption", run("import", "raptor", graph, "-o", frame).stderr)
    source = json.loads(graph.read_bytes())["passes"]
    passes = {each["name"]: each for each in yaml.safe_load(frame.read_bytes())["passes"]}
    assert sorted(passes) == sorted(each["name"] for each in source)
    for each in source:
        uses = [use for key in ("reads", "writes", "modifies") for use in passes[each["name"]].get(key, [])]
        used = {use if isinstance(use, str) else use["resource"] for use in uses}
        assert used == {slot["name"] for key in ("inputs", "outputs") for slot in each.get(key, [])}, each["name"]
    assert [name for name in passes if name in STAGES] == [name for name in STAGES if name in passes]

    enabled = {each["name"] for each in source if each.get("enabled", True)}
    for order in ("levels", "declared"):
        result = json.loads(run("check", frame, "--order", order, "--format", "json").stdout)["results"][0]
        assert {each["name"] for each in result["passes"] if not each["culled"]} == enabled

    picture = folder / ("frame.svg" if shutil.which("dot") else "frame.dot")
    for view in ([], ["--resources"]):
        run("graph", frame, *view, "-o", picture)
        drawn = picture.read_text(encoding="utf-8")
        assert all(name in drawn for name in enabled)


graphs = [Path(argument) for argument in sys.argv[2:]]
if not graphs:
    if not os.environ.get("FGSIM_DATA"):
        print("skipped: FGSIM_DATA is not set")
        sys.exit(77)
    graphs = sorted(Path(os.environ["FGSIM_DATA"]).glob("raptor/source/*/graph*.json"))
    assert len(graphs) == 28, f"found {len(graphs)} graphs"
with tempfile.TemporaryDirectory() as scratch:
    for path in graphs:
        print(path)
        check(path, Path(scratch))
