import json

from support import ASYNC_COMPUTE, CLEAN, ROOT, WITH_ERROR, WITH_WARNING, CommandTest


class ExitCodes(CommandTest):
    def test_errors_fail_and_warnings_fail_only_when_strict(self):
        for frame, plain, strict in [(CLEAN, 0, 0), (WITH_WARNING, 0, 1), (WITH_ERROR, 1, 1), ("a: [", 1, 1), ("", 1, 1)]:
            self.write("frame.yaml", frame)
            for command in [["check"], ["plan"], ["graph"], ["report", "-o", "out"]]:
                with self.subTest(frame=frame, command=command):
                    self.fgsim(*command, "frame.yaml", code=plain)
                    self.fgsim(*command, "frame.yaml", "--strict", code=strict)

    def test_wrong_usage_says_what_is_wrong(self):
        frame = self.write("frame.yaml", CLEAN)
        for arguments, clue in [
            ([], "check, verify"),
            (["chek", frame], "'chek'"),
            (["check"], "required"),
            (["check", frame, "--order", "best"], "levels"),
            (["check", frame, "--format", "xml"], "json"),
            (["check", frame, "--bogus"], "--bogus"),
            (["check", "-", "-"], "only once"),
            (["plan", frame, frame], "not expected"),
            (["report", frame], "--output"),
            (["report", frame, "-o", "-"], "folder"),
            (["import", "unity", frame], "raptor"),
        ]:
            with self.subTest(arguments):
                result = self.fgsim(*arguments, code=2)
                self.assertIn(clue, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_help_and_version(self):
        self.assertRegex(self.fgsim("--version").stdout, r"^fgsim \d+\.\d+\.\d+\n$")
        self.assertIn("--no-alias", self.fgsim("check", "--help").stdout)

    def test_every_file_is_checked_and_the_worst_code_counts(self):
        good, bad = self.write("good.yaml", CLEAN), self.write("bad.yaml", WITH_ERROR)
        text = self.fgsim("check", bad, good, code=1).stdout
        self.assertIn("bad.yaml: failed, 1 error\ngood.yaml: ok: 2 passes", text)
        results = self.results("absent.yaml", ".", bad, good, code=2)
        self.assertEqual([(each["file"], each["ok"]) for each in results],
                         [("absent.yaml", False), (".", False), (bad, False), (good, True)])
        self.assertEqual(results[0]["diagnostics"][0]["code"], "io")


class Json(CommandTest):
    def test_times_are_exact(self):
        [result] = self.results("-", "--device", "ideal", stdin=CLEAN)
        self.assertEqual(result["passes"][1], {"name": "Post", "culled": False, "queue": "graphics", "level": 1,
                                               "start_us": 1000, "end_us": 1001.234, "estimated": False})
        self.assertEqual(result["queues"][0], {"name": "graphics", "busy_us": 1001.234, "idle_us": 0})

    def test_culled_passes_are_listed_and_disabled_ones_are_not(self):
        extra = "  - {name: Dead, writes: [Color]}\n  - {name: Hidden, enabled: false, writes: [Out]}\n"
        [result] = self.results("-", stdin=CLEAN + extra)
        self.assertEqual(result["passes"][2:], [{"name": "Dead", "culled": True}])

    def test_an_error_has_its_place_and_there_is_no_summary(self):
        [result] = self.results("-", stdin=WITH_ERROR, code=1)
        [error] = result["diagnostics"]
        self.assertEqual([error[key] for key in ["severity", "code", "file", "line", "column"]],
                         ["error", "unknown-name", "<stdin>", 6, 40])
        self.assertEqual(set(result), {"file", "ok", "diagnostics"})

    def test_strict_keeps_the_severity_and_clears_ok(self):
        [result] = self.results("-", "--strict", stdin=WITH_WARNING, code=1)
        self.assertEqual((result["ok"], result["diagnostics"][0]["severity"]), (False, "warning"))

    def test_timings_stay_off_standard_output(self):
        result = self.fgsim("check", "-", "--format", "json", "--timings", stdin=CLEAN)
        self.assertEqual(json.loads(result.stdout)["results"], self.results("-", stdin=CLEAN))
        self.assertIn("total", result.stderr)


class Options(CommandTest):
    def result(self, *options):
        return self.results(ASYNC_COMPUTE, *options)[0]

    def test_each_switch_turns_its_stage_off(self):
        for flag, is_off in [
            ("--no-cull", lambda summary: summary["culled"] == 0),
            ("--no-alias", lambda summary: summary["heap_bytes"] in (0, summary["transient_bytes"])),
            ("--single-queue", lambda summary: summary["waits"] == 0),
        ]:
            with self.subTest(flag):
                self.assertFalse(is_off(self.result()["summary"]))
                self.assertTrue(is_off(self.result(flag)["summary"]))

    def test_declared_order_follows_the_file(self):
        passes = self.result("--order", "declared", "--single-queue")["passes"]
        starts = [each["start_us"] for each in passes if not each["culled"]]
        self.assertEqual(starts, sorted(starts))

    def test_a_device_is_a_name_or_a_file(self):
        self.assertEqual(self.result("--device", ROOT / "profiles" / "ideal.yaml"), self.result("--device", "ideal"))
        self.assertNotEqual(self.result(), self.result("--device", "ideal"))
        self.assertIn("generic", self.fgsim("plan", ASYNC_COMPUTE, "--device", "idael", code=2).stderr)
        [result] = self.results(ASYNC_COMPUTE, "--device", self.write("gpu.yaml", "queues: ["), code=1)
        self.assertEqual((result["file"], result["diagnostics"][0]["code"]), ("gpu.yaml", "syntax"))

    def test_the_summary_says_what_is_modeled_and_estimated(self):
        text = self.fgsim("check", "-", stdin=CLEAN.replace("cost: 1ms, ", "")).stdout
        self.assertIn("from a model", text)
        self.assertIn("Costs estimated from bytes touched, for 1 of 2 passes\n  Draw\n", text)
        self.assertRegex(text, r"heap +256 KiB.*\n +lower bound +256 KiB.*\n +sum of sizes +256 KiB")
