"""Follows each page of the manual from top to bottom. docs/architecture.md says how blocks are marked."""

import json
import os
import re
import shutil
import subprocess
import sys

import yaml
from support import ASYNC_COMPUTE, PROGRAM, ROOT, CommandTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*) ?(.*?)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def links(page):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Examples(CommandTest):
    def test_each_page_can_be_followed(self):
        for page in PAGES:
            with self.subTest(page.name):
                self.follow(page)

    def follow(self, page):
        self.setUp()
        shutil.copytree(ROOT / "graphs", self.folder / "graphs")
        (self.folder / "build").mkdir()
        (self.folder / "build" / "fgsim").symlink_to(PROGRAM)
        if "fgsim init" not in page.read_text("utf-8").splitlines():
            shutil.copy(ASYNC_COMPUTE, self.folder / "frame.yaml")
        self.frame, self.output = "frame.yaml", ""
        for language, mark, text in BLOCK.findall(page.read_text("utf-8")):
            if mark == "skip":
                print(f"{page.name}: not run: {text.splitlines()[0]}", file=sys.stderr)
            elif language == "yaml":
                self.check_yaml(mark, text)
            elif language == "diff":
                self.edit(mark, text)
            elif language == "sh":
                self.run_commands(text)
            elif mark == "output":
                self.expect_output(text)
            else:
                self.assertTrue(language, f"this block names no language:\n{text}")

    def check_yaml(self, mark, text):
        document = yaml.safe_load(text)
        if mark == "fragment":
            return
        if mark == "broken":
            self.write("frame.yaml", text)
        elif "fgsim_plan" in document:
            self.fgsim("verify", "--strict", self.frame, self.write(mark or "shown.plan.yaml", text))
        else:
            self.frame = self.write(mark or "shown.yaml", text)
            self.fgsim("check", "--strict", "--matrix", self.frame)

    def edit(self, name, diff):
        old, new = ("".join(line[1:] for line in diff.splitlines(True) if line[0] != sign) for sign in "+-")
        self.assertEqual(self.read(name).count(old), 1, old)
        self.write(name, self.read(name).replace(old, new))

    def run_commands(self, text):
        path = f"{self.folder / 'build'}{os.pathsep}{os.environ['PATH']}"
        for command in text.replace("\\\n", "").splitlines():
            if re.match(r"(build/)?fgsim ", command):
                result = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder, input="",
                                        env={**os.environ, "PATH": path}, capture_output=True, encoding="utf-8")
                self.output = result.stdout + result.stderr
                stated = re.search(r"# exits (\d)", command)
                self.assertEqual(result.returncode, int(stated[1]) if stated else 0, f"{command}\n{self.output}")

    def expect_output(self, text):
        printed = iter(self.output.splitlines())
        for line in filter(None, text.splitlines()):
            pattern = ".*".join(map(re.escape, line.split("...")))
            self.assertTrue(any(re.fullmatch(pattern, each) for each in printed), f"no\n{line}\nin\n{self.output}")


class Reference(CommandTest):
    def test_links_resolve(self):
        broken = []
        for page in PAGES:
            for link in links(page):
                if not link.startswith("https://"):
                    path, _, anchor = link.partition("#")
                    target = page.parent / path if path else page
                    if not target.exists() or (anchor and anchor not in anchors(target)):
                        broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_the_readme_lists_every_page(self):
        self.assertLessEqual({f"docs/{page.name}" for page in PAGES[1:]}, set(links(PAGES[0])))

    def test_every_code_has_a_section(self):
        schema = json.loads((ROOT / "schemas" / "report.schema.json").read_text("utf-8"))
        codes = (schema.get("$defs") or schema["definitions"])["code"]["enum"]
        sections = re.findall(r"^### `(.*)`", prose(ROOT / "docs" / "diagnostics.md"), re.MULTILINE)
        self.assertCountEqual(sections, codes)

    def test_every_command_and_option_is_described(self):
        manual = "".join(page.read_text("utf-8") for page in PAGES)
        described = set(re.findall(r"--[a-z-]+", manual))
        commands = re.findall(r"^  ([a-z]+)  ", self.fgsim("--help").stdout, re.MULTILINE)
        self.assertIn("check", commands)
        for command in commands:
            with self.subTest(command):
                self.assertIn(f"`fgsim {command}", prose(ROOT / "docs" / "commands.md"))
                options = re.findall(r"^  (?:-\w,)?(--[a-z-]+)", self.fgsim(command, "--help").stdout, re.MULTILINE)
                self.assertEqual(set(options) - described - {"--output"}, set())
