import json
import re

from support import CommandTest


class FirstSteps(CommandTest):
    def test_init(self):
        self.fgsim("init")
        self.fgsim("check", "--strict", "frame.yaml")
        schema = re.match(r"# yaml-language-server: \$schema=(.*)", self.read("frame.yaml"))[1]
        self.assertIn("resources", json.loads(self.read(schema))["properties"])

    def test_every_command_has_an_example(self):
        def visit(*command):
            text = self.fgsim(*command, "--help").stdout
            self.assertIn("Example:\n  fgsim " + " ".join(command), text)
            below = re.findall(r"^  ([a-z][\w-]*)  +\w", text.partition("Subcommands:")[2], re.M)
            return 1 + sum(visit(*command, each) for each in below)

        self.assertGreaterEqual(visit(), 15)
