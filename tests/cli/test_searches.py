import os
import pty
import random
import subprocess

from support import CLEAN, DEFERRED, PROGRAM, WITH_ERROR, CommandTest


class Searches(CommandTest):
    def summary(self, *arguments):
        return self.results(DEFERRED, *arguments)[0]["summary"]

    def test_each_order_wins_at_its_own_game(self):
        plain = [self.summary("--order", order) for order in ("levels", "declared")]
        small, short = self.summary("--order", "memory"), self.summary("--order", "time")
        self.assertLess(small["heap_bytes"], min(each["heap_bytes"] for each in plain))
        self.assertLessEqual(short["frame_us"], min(each["frame_us"] for each in plain))
        self.assertEqual(short, self.summary("--order", "time"))
        within = self.summary("--order", "time", "--max-heap", str(small["heap_bytes"]))
        self.assertLessEqual(within["heap_bytes"], small["heap_bytes"])
        self.assertLessEqual(within["frame_us"], small["frame_us"])

    def test_wrong_options(self):
        self.assertIn("256MiB", self.fgsim("check", DEFERRED, "--max-heap", "much", code=2).stderr)
        self.fgsim("check", DEFERRED, "--effort", "hard", code=2)

    def test_many_files_come_out_in_order(self):
        files = [DEFERRED if index % 5 == 0 else self.write(f"{index}.yaml", WITH_ERROR if index % 2 else CLEAN)
                 for index in range(40)]
        results = self.results(*files, code=1)
        self.assertEqual([each["file"] for each in results], [str(file) for file in files])
        self.assertEqual([each["ok"] for each in results], [index % 5 == 0 or index % 2 == 0 for index in range(40)])

    def test_progress_shows_only_on_a_terminal(self):
        generator = random.Random(1)
        passes = [{"name": f"P{index}", "type": "compute", "queue": "auto", "cost": f"{generator.randrange(50, 999)}us",
                   "side_effect": True} for index in range(60)]
        arguments = ["check", self.write("frame.yaml", {"passes": passes}), "--order", "time"]
        self.assertEqual(self.fgsim(*arguments).stderr, "")
        ours, theirs = pty.openpty()
        subprocess.run([PROGRAM, *arguments], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=theirs, check=True)
        os.close(theirs)
        shown = os.read(ours, 4096)
        os.close(ours)
        self.assertRegex(shown, rb"ordering for time, \d+%")
        self.assertTrue(shown.endswith(b" \r"))
