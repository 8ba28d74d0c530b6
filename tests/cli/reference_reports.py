"""Makes the reference reports of the example frames. As a program, it writes them to reports/."""

import tempfile
from pathlib import Path

from support import ROOT, fgsim

FRAMES = ["async-compute", "deferred"]
FILES = ["summary.txt", "timing.txt", "report.json", "graph.dot", "overview.svg"]


def generate():
    """The contents of each file, by its path within reports/."""
    reports = {}
    for frame in FRAMES:
        with tempfile.TemporaryDirectory() as folder:
            result = fgsim("report", "--strict", f"graphs/{frame}.yaml", "-o", folder, cwd=ROOT)
            if result.returncode != 0:
                raise RuntimeError(result.stderr)
            reports |= {f"{frame}/{file}": Path(folder, file).read_bytes() for file in FILES}
    return reports


if __name__ == "__main__":
    for name, contents in generate().items():
        path = ROOT / "reports" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents)
        print(f"reports/{name}")
