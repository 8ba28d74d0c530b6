"""Fuzzing is not part of CI, so this keeps the samples that it starts from in working order."""

import subprocess
import sys

from support import ROOT, CommandTest


class Seeds(CommandTest):
    def test_every_target_has_some(self):
        for target in "frame", "plan", "expression", "raptor", "ue4-log", "o3de", "gfxreconstruct":
            with self.subTest(target):
                (self.folder / target).mkdir()
                subprocess.run([sys.executable, "-B", ROOT / "tests/fuzz/seeds.py", target, self.folder / target], check=True)
                self.assertTrue(self.files(target))
