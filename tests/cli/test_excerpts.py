import unicodedata

from support import CLEAN, WITH_ERROR, CommandTest


def columns(text):
    return sum(0 if unicodedata.combining(each) else 2 if unicodedata.east_asian_width(each) in "WF" else 1
               for each in text)


class Excerpts(CommandTest):
    def excerpt(self, frame):
        """The quoted line, having tested that the caret stands under the misspelled name."""
        line, caret = self.fgsim("check", self.write("frame.yaml", frame), code=1).stdout.split("\n")[1:3]
        self.assertEqual(caret.index("^"), columns(line[:line.index("Colr")]), f"\n{line}\n{caret}")
        return line

    def test_the_form_of_a_diagnostic(self):
        lines = self.fgsim("check", self.write("frame.yaml", WITH_ERROR), code=1).stdout.splitlines()
        self.assertRegex(lines[0], r"^frame\.yaml:6:40: error: .*'Colr'.* \[unknown-name\]$")
        self.assertEqual(lines[1:3], ["    6 |   - {name: Post, cost: 1234ns, reads: [Colr], writes: [Out]}",
                                      "      |                                        ^"])
        self.assertRegex(lines[3], r"^  help: .*'Color'")

    def test_a_note_has_its_own_excerpt(self):
        text = self.fgsim("check", "-", stdin=CLEAN.replace("Post", "Draw"), code=1).stdout
        self.assertRegex(text, r"\n<stdin>:5:\d+: note: .*\n    5 \|   - \{name: Draw, cost: 1ms.*\n      \| +\^\n")

    def test_wide_and_combining_characters(self):
        self.assertIn("後処理", self.excerpt(WITH_ERROR.replace("Post", "後処理 é e\u0301 🔥")))

    def test_tabs_and_carriage_returns(self):
        self.assertTrue(self.excerpt(WITH_ERROR.replace("Post", '"a\t\tb"').replace("\n", "\r\n")).endswith("[Out]}"))

    def test_control_characters_are_escaped(self):
        line = self.excerpt(WITH_ERROR.replace("Post", '"a\u202eb\u009b"').replace("[Out]}", "[Out]} # \x7f"))
        self.assertIn("a\\u202eb\\u009b", line)
        self.assertTrue(line.isascii() and line.isprintable())

    def test_a_long_line_is_cut_around_the_caret(self):
        line = self.excerpt(WITH_ERROR.replace("Post", "é" * 900).replace("[Out]}", "[Out]} # " + "x" * 50_000))
        self.assertRegex(line, r"^    6 \| \.\.\.é.{100,130}x\.\.\.$")

    def test_an_error_at_the_end_of_the_file(self):
        self.assertRegex(self.fgsim("check", "-", stdin="passes: [\n", code=1).stdout, r"^<stdin>:\d+:\d+: error: ")

    def test_commands_that_print_data_keep_diagnostics_apart(self):
        for command in ["plan", "graph"]:
            result = self.fgsim(command, "-", stdin=WITH_ERROR, code=1)
            self.assertEqual(result.stdout, "")
            self.assertIn("[unknown-name]", result.stderr)
