"""How `fgsim capture` runs a program, and what it writes. `fgsim replay` is a Vulkan program whose barriers a test can choose."""

import json
import os
import shlex
import shutil
import signal
import unittest
from pathlib import Path
from xml.etree import ElementTree

import browser
import yaml
from capture_support import DISPLAY, CaptureTest, has_layer, needs
from support import PROGRAM, validate

FRAME = """\
resources:
  Data: {bytes: 4096}
  Scratch: {bytes: 4096}
  Out: {bytes: 4096, export: storage}
passes:
  - {name: Produce, type: compute, writes: [Data]}
  - {name: Refine, type: compute, reads: [{resource: Data, as: storage}], writes: [Scratch]}
  - {name: Finish, type: compute, reads: [{resource: Scratch, as: storage}], writes: [Out]}
"""
BARRIER = "    - pipeline_barrier: [{src_stage: compute_shader, src_access: shader_write, dst_stage: compute_shader, dst_access: [shader_read, shader_write]}]\n"
PLAN = f"""\
device: vulkan
queues:
  graphics:
{BARRIER}    - {{pass: Produce}}
{BARRIER}    - {{pass: Refine}}
{BARRIER}    - {{pass: Finish}}
"""
FILES = {"frame.yaml", "recording/frame.yaml", "recording/plan.yaml", "recording/device.yaml", "index.html", "report.json",
         "summary.txt", "timing.txt", "plan.json", "trace.json", "graph.dot", "graph.svg", "overview.svg"}
# A replay first makes a hazard on purpose, to see that the validation layer works. Then it has a dispatch for each use.
WITHOUT_PROBE = "--allow", "hazard:probe"
USES = 5
ENDLESS = "1-1000000000"


def is_running(process_id):
    return Path("/proc", str(int(process_id))).exists()


class Usage(CaptureTest):
    def test_wrong_arguments(self):
        for arguments, message in [
                ([], "no program to capture"), (["--"], "no program to capture"), (["--trace", "t", "--", "true"], "only one of them"),
                (["--allow", "hazrd", "--", "true"], "did you mean 'hazard'"), (["--timeout", "soon", "--", "true"], "--timeout"),
                (["--trace", "absent"], "cannot read 'absent'"),
                *((["--frames", frames, "--", "true"], "write a range") for frames in ("0-3", "5-4", "2-", "a", "1-2-3", "1-99999999999"))]:
            with self.subTest(arguments):
                self.assertIn(message, self.fgsim("capture", "-o", "out", *arguments, code=2).stderr)
                self.assertFalse((self.folder / "out").exists())

    def test_a_file_that_is_no_trace(self):
        for contents in "", "short", "not a trace " * 100:
            self.assertIn("is not a trace", self.fgsim("capture", "-o", "out", "--trace", self.write("t", contents), code=2).stderr)

    def test_a_program_that_does_not_use_vulkan(self):
        self.capture("--", "true", code=2)
        self.assertIn("check that it uses Vulkan" if has_layer() else "-DFGSIM_VULKAN=ON", self.stderr)
        self.assertEqual(self.tree("out"), {})


@needs("sh")
class Launching(CaptureTest):
    def test_a_program_that_cannot_be_run(self):
        for program in "no-such-program", "./" + self.write("data", "text"):
            self.capture("--", program, code=2)
            self.assertIn(f"cannot run '{program}'", self.stderr)

    def test_a_program_that_fails_early(self):
        for script, message in ("exit 3", "'sh' exited with code 3"), ("kill -SEGV $$", "'sh' crashed (Segmentation fault)"):
            self.capture("--", "sh", "-c", script, code=2)
            self.assertIn(message, self.stderr)

    def test_arguments_arrive_unchanged(self):
        words = ["[a,b]", "", "--", "-o", "--help", "two words", "capture", "++"]
        self.capture("--", "printf", "<%s>", *words, code=2)
        self.assertEqual(self.stdout, "".join(f"<{word}>" for word in words))

    def test_the_users_layers_and_paths_are_kept(self):
        for path in "VK_LAYER_PATH", "VK_ADD_LAYER_PATH":
            self.capture("--", "env", code=2, VK_INSTANCE_LAYERS="Mine", **{path: "/my/layers"})
            seen = dict(line.split("=", 1) for line in self.stdout.splitlines() if line.startswith("VK_") and "LAYER" in line)
            self.assertEqual(seen, {"VK_INSTANCE_LAYERS": "VK_LAYER_FGSIM_capture:Mine", path: f"{PROGRAM.parent}/layer:/my/layers"})

    def test_a_link_to_fgsim_finds_the_layer_and_a_copy_does_not(self):
        (self.folder / "link").symlink_to(PROGRAM)
        (self.folder / "bin").mkdir()
        shutil.copy(PROGRAM, self.folder / "bin/copy")
        for program, message in ("./link", "no Vulkan submit"), ("bin/copy", "cannot find fgsim's Vulkan layer"):
            self.finish(self.start(program, "capture", "-o", "out", "--", "true"), 2)
            self.assertIn(message, self.stderr)

    def test_the_timeout(self):
        self.capture("--timeout", "1", "--", "sleep", "1000", code=2)
        self.assertIn("raise --timeout", self.stderr)

    def test_every_process_is_ended_gently_first(self):
        self.write("run.sh", """\
setsid sh -c 'trap "" TERM; echo $$ > stubborn; exec sleep 1000' &
trap 'echo asked > polite; exit' TERM
until [ -s stubborn ]; do sleep 0.1; done
touch ready
wait
""")
        process = self.start(PROGRAM, "capture", "-o", "out", "--", "sh", "run.sh")
        self.wait_until((self.folder / "ready").exists, process)
        process.terminate()
        self.finish(process, 2)
        self.assertIn("interrupted", self.stderr)
        self.assertEqual(self.read("polite"), "asked\n")
        self.assertFalse(is_running(self.read("stubborn")))

    def test_a_child_of_the_calling_shell_is_left_alone(self):
        self.capture("--timeout", "1", "--", "sleep", "1000", code=2,
                     around=["sh", "-c", 'sleep 1000 > /dev/null 2>&1 & echo $! > bystander; exec "$@"', "sh"])
        self.assertTrue(is_running(self.read("bystander")))
        os.kill(int(self.read("bystander")), signal.SIGKILL)

    def test_a_folder_that_cannot_be_written_is_noticed_first(self):
        self.capture("--", "touch", "ran", out=self.write("file", "") + "/out", code=2)
        self.assertIn("cannot write to the folder 'file/out'", self.stderr)
        self.assertFalse((self.folder / "ran").exists())

    def test_a_frame_of_the_users_is_not_overwritten(self):
        self.write("frame.yaml", FRAME)
        (self.folder / "recording").mkdir()
        self.capture("--", "true", out=".", code=2)
        self.assertIn("is not from a capture", self.stderr)
        self.assertEqual(self.read("frame.yaml"), FRAME)

    def test_a_failure_removes_nothing_from_a_folder_that_holds_no_capture(self):
        (self.folder / "out").mkdir()
        for name in "index.html", "recording":
            self.write("out/" + name, "mine")
        self.capture("--", "no-such-program", code=2)
        self.assertEqual(self.tree("out"), {"index.html": b"mine", "recording": b"mine"})


@needs("sh")
class Results(CaptureTest):
    def replay(self, without=None, frames=2):
        """A shell command that runs the plan without the barrier before this pass. It hides the validation layer's verdict."""
        plan = self.write(f"{without}.yaml", PLAN.replace(f"{BARRIER}    - {{pass: {without}}}", f"    - {{pass: {without}}}"))
        return f"{shlex.quote(str(PROGRAM))} replay {self.write('f.yaml', FRAME)} {plan} --frames {frames} > /dev/null 2>&1 || true"

    def run_script(self, script, *options, **more):
        return self.capture(*WITHOUT_PROBE, *options, "--", "sh", "-c", script, **more)

    def test_a_correct_program(self):
        result = self.run_script(self.replay(), "--strict")
        self.assertEqual(set(self.tree("out")), FILES)
        self.assertEqual((result["ok"], result["diagnostics"], result["capture"]["end"]), (True, [], "exited"))
        self.assertIn("the whole run, as nothing was presented", self.stdout)
        self.assertRegex(self.stdout, r"\nout: ok\n$")
        self.assert_files_agree(result, allowed=["probe"])

        capture = result["capture"]
        self.assertEqual(capture["frame"]["dispatches"], 2 * USES)
        self.assertEqual(capture["program"]["barrier_calls"], self.read("out/recording/plan.yaml").count("pipeline_barrier"))
        self.assertGreater(capture["program"]["frame_us"], 0)
        self.assertEqual(capture["plan"]["frame_us"], result["summary"]["frame_us"])
        native = self.fgsim("plan", "out/frame.yaml", "--device", "out/recording/device.yaml", "--as", "vulkan", "--format", "yaml",
                            "--order", "declared", "--no-cull").stdout
        self.assertEqual(capture["plan"]["barrier_calls"], native.count("pipeline_barrier"))

    def test_a_fault_is_reported_with_its_line(self):
        result = self.run_script(self.replay("Finish"), code=1)
        self.assertEqual({(each["code"], *each["resources"]) for each in result["diagnostics"]}, {("hazard", "Scratch")})
        first = result["diagnostics"][0]
        self.assertIn(f"out/{first['file']}:{first['line']}:{first['column']}: error: ", self.stdout)
        self.assertIn(self.read(f"out/{first['file']}").splitlines()[first["line"] - 1].strip()[:40], self.stdout)
        self.assertLessEqual(set(first["passes"]), {each["name"] for each in result["passes"]})
        self.assertEqual(set(self.tree("out")), FILES)
        self.assert_files_agree(result, allowed=["probe"])

    def test_diff_shows_a_new_hazard(self):
        self.run_script(self.replay(), "--no-timing", out="old")
        self.run_script(self.replay("Finish"), "--no-timing", out="new", code=1)
        self.assertIn("hazard", self.fgsim("diff", "old/report.json", "new/report.json", code=1).stdout)
        self.assertIn("hazard", self.fgsim("diff", "new/report.json", "old/report.json").stdout)
        self.fgsim("diff", "new/report.json", "new/report.json")

    def test_allowing_a_finding(self):
        findings = self.run_script(self.replay("Finish", frames=1), "--keep-trace", code=1)["diagnostics"]
        again = *WITHOUT_PROBE, "--trace", "out/capture.trace"
        for allowed in "hazard", "hazard:Scratch", "hazard:" + findings[0]["passes"][0]:
            result = self.capture(*again, "--allow", allowed)
            self.assertEqual((result["diagnostics"], result["capture"]["allowed"]), ([], len(findings) + 1))
        self.assertEqual(self.capture(*again, "--allow", "race", "--allow", "hazard:Other", code=1)["diagnostics"], findings)

    def test_formats_are_not_mixed_with_the_programs_output(self):
        script = "echo chatter; " + self.replay("Finish")
        self.run_script(script, "--format", "json", "--keep-trace", code=1)
        validate(json.loads(self.stdout), "report")
        self.assertIn("chatter", self.stderr)
        for name, check in [("sarif", lambda text: json.loads(text)["runs"][0]["results"][0]["ruleId"] == "hazard"),
                            ("junit", lambda text: ElementTree.fromstring(text).find(".//failure") is not None),
                            ("github", lambda text: text.startswith("::error file=out/recording/")),
                            ("markdown", lambda text: "`hazard`" in text)]:
            self.capture("--trace", "out/capture.trace", "--format", name, code=1)
            self.assertTrue(check(self.stdout), self.stdout)

    def test_the_device_that_does_the_work_is_taken(self):
        result = self.run_script("; ".join(self.replay(frames=frames) for frames in (1, 4, 2)))
        self.assertEqual((result["capture"]["devices"], result["capture"]["frame"]["dispatches"]), (3, 4 * USES))
        self.assertIn("one of 3", self.stdout)

    def test_a_launcher_that_exits_at_once(self):
        result = self.run_script(f"(sleep 0.5; {self.replay()}) &")
        self.assertEqual(result["capture"]["frame"]["dispatches"], 2 * USES)

    def test_a_server_that_is_left_behind_is_ended(self):
        self.run_script("sleep 1000 & echo $! > server; " + self.replay())
        self.assertFalse(is_running(self.read("server")))

    def test_the_program_may_change_its_folder(self):
        script = self.replay().replace(" f.yaml None.yaml", " ../f.yaml ../None.yaml")
        self.assertEqual(self.run_script("cd home; " + script)["capture"]["frame"]["dispatches"], 2 * USES)

    def test_strict_fails_if_the_program_does(self):
        for options, code in ([], 0), (["--strict"], 1):
            result = self.run_script(self.replay() + "; exit 7", *options, code=code)
            self.assertIn("warning: 'sh' exited with code 7", self.stderr)
            self.assertEqual((result["ok"], result["capture"]["end"]), (code == 0, "failed"))

    def test_an_earlier_capture_is_removed(self):
        self.run_script(self.replay(), "--keep-trace")
        self.write("out/notes.txt", "mine")
        (self.folder / "out/.traces").mkdir()
        (self.folder / "out/capture.trace").rename(self.folder / "out/.traces/1-0.trace")
        self.capture("--", "true", code=2)
        self.assertEqual(self.tree("out"), {"notes.txt": b"mine"})

    def test_a_trace_that_was_left_behind_is_not_removed_by_its_analysis(self):
        self.run_script(self.replay(), "--keep-trace")
        (self.folder / "out/.traces").mkdir()
        (self.folder / "out/capture.trace").rename(self.folder / "out/.traces/1-0.trace")
        self.capture(*WITHOUT_PROBE, "--trace", "out/.traces/1-0.trace")
        self.assertTrue((self.folder / "out/.traces/1-0.trace").exists())

    def test_a_file_that_cannot_be_written(self):
        self.run_script("mkdir out/report.json; " + self.replay(), code=2)
        self.assertIn("cannot write 'out/report.json'", self.stderr)
        self.assertNotIn("The report is", self.stdout)

    def test_graphviz_is_optional(self):
        (self.folder / "bin").mkdir()
        (self.folder / "bin/sh").symlink_to(shutil.which("sh"))
        self.run_script(self.replay(), around=["env", f"PATH={self.folder / 'bin'}"])
        self.assertEqual(set(self.tree("out")), FILES - {"graph.svg"})

    @unittest.skipIf(browser.MISSING, browser.MISSING)
    def test_the_page(self):
        markup = "<img src=x onerror=alert(1)>"
        result = self.run_script(f": '{markup}'; " + self.replay("Finish"), code=1)
        with browser.start() as driver:
            browser.load(driver, self.folder / "out")
            text = driver.execute_script("return document.getElementById('details').innerText")
            marked = driver.execute_script("return passes.filter(pass => pass.mark === 'error').map(pass => pass.name)")
            self.assertEqual(driver.get_log("browser"), [])
        self.assertIn(markup, text)
        self.assertRegex(text, rf"barrier calls\s+{result['capture']['program']['barrier_calls']}\s+{result['capture']['plan']['barrier_calls']}\s")
        self.assertEqual(set(marked), {name for each in result["diagnostics"] for name in each["passes"]})


@needs("vkcube", "xvfb-run", "xauth")
class Frames(CaptureTest):
    def cube(self, *options, frames=None, **more):
        return self.capture(*options, "--", "vkcube", *(["--c", str(frames)] if frames else []), around=DISPLAY, **more)

    def start_endless(self):
        """Gives fgsim's process, and the id of vkcube's once that has run for some frames."""
        process = self.start(PROGRAM, "capture", "-o", "out", "--frames", ENDLESS, "--", *DISPLAY, "vkcube")
        traces = lambda: [path for path in self.folder.glob("out/.traces/*.trace") if path.stat().st_size > 20_000]
        self.wait_until(traces, process)
        return process, int(traces()[0].name.split("-")[0])

    def test_a_program_that_runs_on_is_ended_and_its_wrapper_cleans_up(self):
        result = self.capture("--strict", "--", *DISPLAY, "sh", "-c", "vkcube; echo done > cleaned")
        self.assertEqual((result["capture"]["end"], result["capture"]["frame"]["steady"]), ("complete", True))
        self.assertEqual(self.read("cleaned"), "done\n")
        self.assertNotIn("warning", self.stderr)

    def test_without_timing_every_run_gives_the_same_files(self):
        result = self.cube("--no-timing", out="first")
        self.cube("--no-timing", out="second")
        self.assertEqual(self.tree("first"), self.tree("second"))
        self.assertIsNone(result["capture"]["program"]["frame_us"])
        self.assertNotIn("cost", yaml.safe_load(self.read("first/frame.yaml"))["passes"][0])

    def test_a_kept_trace_gives_the_same_frame_and_recording(self):
        self.cube("--keep-trace")
        self.capture("--trace", "out/capture.trace", out="again")
        self.assertEqual(*({name: text for name, text in self.tree(out).items() if name.endswith(".yaml")} for out in ("out", "again")))
        self.assertIn("cost", yaml.safe_load(self.read("out/frame.yaml"))["passes"][0])

    def test_chosen_frames(self):
        for frames, expected in ("7-9", [7, 9, 3]), ("4", [4, 4, 1]):
            self.assertEqual(list(self.cube("--frames", frames)["capture"]["recording"].values()), expected)
            self.assertRegex(self.stdout, f"not verified +frames 1 to {expected[0] - 1}; --frames 1-{expected[1]} ")

    def test_frames_that_never_come(self):
        self.cube("--frames", "50-60", frames=5, code=2)
        self.assertIn("frames 50 to 60 never came: 'vkcube' ended after 5 presents", self.stderr)

    def test_frames_that_come_in_part(self):
        self.assertEqual(self.cube("--frames", "3-60", frames=5)["capture"]["recording"]["passes"], 3)
        self.assertIn("warning: 'vkcube' ended after 5 presents", self.stderr)

    def test_keep_running(self):
        script = "vkcube --c 30 && until [ -e out/report.json ]; do sleep 0.1; done && echo done > finished; exit 5"
        self.capture("--frames", "2-3", "--keep-running", "--strict", "--", "sh", "-c", script, around=DISPLAY, code=1)
        self.assertEqual(self.read("finished"), "done\n")
        self.assertIn("exited with code 5 after the captured frames", self.stderr)

    def test_a_crash_leaves_a_usable_capture(self):
        process, cube = self.start_endless()
        os.kill(cube, signal.SIGKILL)
        self.finish(process, 0)
        self.assertIn("the capture has what was submitted until then", self.stderr)
        self.assertGreater(self.report()["capture"]["frame"]["alike"], 1)
        self.assert_files_agree(self.report())

    def test_ctrl_c_leaves_a_usable_capture(self):
        process, cube = self.start_endless()
        process.send_signal(signal.SIGINT)
        self.finish(process, 0)
        self.assertEqual(self.report()["capture"]["end"], "interrupted")
        self.assertFalse(is_running(cube))

    def test_khronos_validation_runs_beside_it(self):
        self.cube(frames=5, VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation", VK_LOADER_DEBUG="layer")
        for layer in "VK_LAYER_KHRONOS_validation", "VK_LAYER_FGSIM_capture":
            self.assertRegex(self.stderr, f"Inserted device layer \"?{layer}")
        self.assertNotIn("Validation Error", self.stdout + self.stderr)
