"""Gives each test a folder outside the checkout, and builds the consumer project there. CTest sets the environment."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CMAKE = os.environ["FGSIM_CMAKE"]


class PackageTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        # These would send files, or commits, to some other place.
        self.environment = {k: v for k, v in os.environ.items() if k != "DESTDIR" and not k.startswith("GIT_")}
        # So that ccache finds the objects of the last run, whose folder had another name.
        self.environment["CCACHE_BASEDIR"] = str(self.folder)

    def run_ok(self, *command):
        result = subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8")
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout}{result.stderr}")
        return result.stdout

    def check_consumer(self, *options, absent):
        """Builds and runs it as if the packages in `absent` were not installed."""
        shutil.copytree(Path(__file__).with_name("consumer"), self.folder / "consumer")
        hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{package}=ON" for package in absent]
        # No build type, so no time goes into optimizing.
        self.run_ok(CMAKE, "-S", "consumer", "-B", "build", "-DCMAKE_BUILD_TYPE=", *hidden, *options)
        self.run_ok(CMAKE, "--build", "build", "--parallel", os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "2"))
        output = self.run_ok(self.folder / "build" / "consumer")
        self.assertIn("{barrier: Out, from: color_target, to: present}", output)
        self.assertRegex(output, r"error: .*'Draw'.*\[missing-pass\]")
