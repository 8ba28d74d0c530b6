"""Runs the benchmarks in a build folder, and prints the table of docs/performance.md."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BUILD = Path(sys.argv[1])
GRAPHS = Path(__file__).resolve().parents[1] / "graphs"


def benchmarks(pattern, repetitions=1):
    """By name; of several runs, the quickest."""
    command = [BUILD / "bench/fgsim_bench", f"--benchmark_filter={pattern}", "--benchmark_format=json",
               f"--benchmark_repetitions={repetitions}", "--benchmark_enable_random_interleaving"]
    runs = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["benchmarks"]
    runs = sorted((run for run in runs if run["run_type"] == "iteration"), key=lambda run: -run["cpu_time"])
    return {run["name"].replace("/iterations:1", ""): run for run in runs}


def measure(*arguments):
    """The least wall time in seconds, and the peak memory, of five runs of fgsim."""
    results = []
    for _ in range(5):
        start = time.perf_counter()
        process = subprocess.Popen([BUILD / "fgsim", *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, arguments
        results.append((time.perf_counter() - start, usage.ru_maxrss))
    return min(results)


def growth():
    with tempfile.TemporaryDirectory() as folder:
        results = []
        for passes in "5000", "50000":
            path = Path(folder) / f"{passes}.yaml"
            with path.open("w") as file:
                subprocess.run([BUILD / "bench/fgsim_workload", passes, "compute"], stdout=file, check=True)
            results.append(measure("check", path))
    return [large / small for small, large in zip(*results)]


def example_packing():
    frames = [path for path in sorted(GRAPHS.glob("*.yaml")) if not path.name.endswith(".plan.yaml")]
    report = subprocess.run([BUILD / "fgsim", "check", "--format", "json", *frames], check=True, stdout=subprocess.PIPE)
    summaries = [result["summary"] for result in json.loads(report.stdout)["results"]]
    return max(1 if each["heap_is_best"] else each["heap_bytes"] / each["peak_live_bytes"] for each in summaries)


def advise_o3de():
    if "FGSIM_DATA" not in os.environ:
        return "skipped: FGSIM_DATA is not set"
    with tempfile.TemporaryDirectory() as folder:
        frame = Path(folder) / "frame.yaml"
        subprocess.run([BUILD / "fgsim", "import", "o3de", Path(os.environ["FGSIM_DATA"], "o3de"), "--pipeline",
                        "MainPipeline", "-o", frame], check=True)
        return f"{measure('advise', frame)[0]:.2f} s"


def minimalloc(run):
    if run.get("error_occurred"):
        return "skipped: " + run["error_message"]
    return (f"{run['heap_mean']:.3f}; {run['within']:.0f} of {run['files']:.0f} within 1,048,576; "
            f"{run['longest_s']:.1f} s at most")


def main():
    time_growth, memory_growth = growth()
    speed = benchmarks("^(bare_parse|whole_check|compile|verify_global_barriers|verify_compiled)/", 5)
    quality = benchmarks("iterations:1")
    heaps, memory, order = quality["benchmark_heaps"], quality["memory_order"], quality["time_order"]

    def took(name, side):
        run = speed[f"{name}/{side}"]
        assert not run.get("error_occurred"), run
        return run["cpu_time"]

    rows = [
        ("MiniMalloc's set, `normal`: mean heap over its bound", minimalloc(quality["minimalloc/1"])),
        ("The same, `max`", minimalloc(quality["minimalloc/2"])),
        ("Example frames: worst heap over the best or the bound", f"{example_packing():.3f}"),
        ("Benchmark frames: the same", f"{heaps['packing_worst']:.3f}"),
        ("`--order memory`, 16 passes: mean heap over the optimum", f"{memory['optimum_mean']:.3f}"),
        ("The same over `declared`: worst, and mean", f"{memory['declared_worst']:.3f}, {memory['declared_mean']:.3f}"),
        ("`--order levels`: worst heap over `declared`", f"{heaps['levels_worst']:.2f}"),
        ("`--order time`, 80 passes: mean time over list scheduling", f"{order['list_mean']:.3f}"),
        ("The same over its lower bound", f"{order['bound_mean']:.3f}"),
        ("The same over the better plain order: worst", f"{order['plain_worst']:.3f}"),
        ("Compile at `fast`, 10,000 passes; with async compute",
         "; ".join(f"{took('compile', side):.1f} ms" for side in (0, 1))),
        ("Whole `check` at `fast` over a bare YAML parse; with async compute",
         "; ".join(f"{took('whole_check', side) / took('bare_parse', side):.2f}" for side in (0, 1))),
        *((f"Verify the compiled plan, 10,000 passes, on `{device}`; with the search for redundancy",
           "; ".join(f"{took('verify_compiled', f'{index}/{side}'):.1f} ms" for side in (0, 1)))
          for index, device in enumerate(["generic", "vulkan", "d3d12", "d3d12-enhanced"])),
        ("Verify with a global barrier after every pass: time of 40,000 passes over 4,000",
         f"{took('verify_global_barriers', 40000) / took('verify_global_barriers', 4000):.1f}"),
        ("From 5,000 to 50,000 passes with async compute: time; memory", f"{time_growth:.1f}; {memory_growth:.1f}"),
        ("Whole `check` of graphs/deferred.yaml", f"{measure('check', GRAPHS / 'deferred.yaml')[0] * 1000:.0f} ms"),
        ("Whole `advise` of graphs/deferred.yaml; of O3DE's main pipeline",
         f"{measure('advise', GRAPHS / 'deferred.yaml')[0]:.2f} s; {advise_o3de()}"),
    ]
    print("| what | measured |\n| --- | --- |")
    for row in rows:
        print("| " + " | ".join(row) + " |")


main()
