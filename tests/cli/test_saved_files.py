"""Files as people save and type them."""

import json
import re

from captures import Capture
from support import CLEAN, ROOT, CommandTest
from test_import_o3de import sample
from test_import_ue4 import LOG
from test_verify import BY_HAND

FRAME = CLEAN.replace("Draw", "Café")
RAPTOR = (ROOT / "tests/import/raptor-sample.json").read_text("utf-8")
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "windows-1252": lambda text: text.encode("cp1252"),
}


class Saved(CommandTest):
    def same(self, name, text, *arguments, savings=SAVINGS):
        self.write(name, text)
        expected = self.fgsim(*arguments).stdout
        for kind, save in savings.items():
            with self.subTest(f"{name} as {kind}"):
                self.write(name, save(text))
                result = self.fgsim(*arguments)
                self.assertEqual(result.stdout, expected)
                self.assertEqual("[encoding]" in result.stderr, kind == "windows-1252" and not text.isascii())

    def test_every_kind_of_input(self):
        self.same("größe.yaml", FRAME, "plan", "größe.yaml")
        self.write("f.yaml", FRAME)
        self.same("p.yaml", BY_HAND.replace("Draw", "Café"), "graph", "f.yaml", "--plan", "p.yaml")
        self.same("d.yaml", (ROOT / "profiles/vulkan.yaml").read_text("utf-8") + "# é\n", "plan", "f.yaml", "--device", "d.yaml")
        self.same("game.log", LOG.replace("Setup", "Sétup"), "import", "ue4-log", "game.log")
        self.same("g.json", RAPTOR.replace('"sample"', '"Café €"'), "import", "raptor", "g.json")
        self.same("old.json", self.fgsim("check", "--format", "json", "f.yaml").stdout, "diff", "old.json", "f.yaml")
        self.same("f.yaml", CLEAN.replace("Draw", "🎨"), "plan", "f.yaml", savings={"utf-16": SAVINGS["utf-16"]})

    def test_a_frame_can_allow_its_code_page(self):
        self.fgsim("check", "--strict", self.write("f.yaml", FRAME.encode("cp1252")), code=1)
        self.fgsim("check", "--strict", self.write("f.yaml", (FRAME + "allow: [encoding]\n").encode("cp1252")))

    def test_a_capture(self):
        capture = Capture()
        capture.render(capture.view(capture.swapchain("Screen")))
        capture.present()
        self.same("c.jsonl", capture.text().replace("Screen", "Écran €"), "import", "gfxreconstruct", "c.jsonl")
        self.assertIn("Écran €", self.fgsim("import", "gfxreconstruct", "c.jsonl").stdout)

    def test_the_files_of_o3de(self):
        command = ["import", "o3de", ".", "--pipeline", "Game"]
        for name, template in sample().items():
            self.write(f"{name}.pass", {"ClassData": {"PassTemplate": {"Name": name, **template}}})
        descriptor = {"ClassName": "RenderPipelineDescriptor", "ClassData": {"Name": "Game", "RootPassTemplate": "Main"}}
        for name, text in ("Game.azasset", json.dumps(descriptor)), ("Draw.pass", self.read("Draw.pass").replace("Lit", "Lît")):
            self.same(name, f"// Café\n{text}\n", *command)
            self.write(name, text)

    def test_keywords_in_any_letter_case(self):
        frame = """\
allow: [unused-resource]
groups:
  Fill:
    inputs: [In]
    passes: [{name: Sum, type: compute, queue: compute, parameters: [{name: X, type: rw_buffer, resource: In, access: reads}]}]
resources:
  Spare: {format: vk_format_a4r4g4b4_unorm_pack16_ext, size: [4, 4], mips: full}
  Data: {bytes: 0x100, export: host_read, sharing: exclusive}
passes:
  - {name: Upload, type: copy, queue: auto, cost: 1ms, writes: [{resource: Data, as: copy_dst}]}
  - {use: Fill, with: {In: Data}}
"""
        def shouted(text):
            return re.sub(r"(?<=: )[a-z0-9][\w-]*(?=[,}\n])|unused-resource", lambda word: word[0].upper(), text)

        plans = [self.fgsim("plan", "-", "--strict", "--no-cull", stdin=text).stdout for text in (frame, shouted(frame))]
        self.assertIn("queue: COMPUTE", shouted(frame))
        self.assertIn('"compute": [', plans[0])
        self.assertEqual(*plans)
        written = shouted(frame.replace("access: reads", "access: writes"))
        self.assertIn("'In' is an input", self.fgsim("check", "-", stdin=written, code=1).stdout)

    def test_ways_to_type_a_frame(self):
        expected = self.results(self.write("f.yaml", CLEAN))
        for old, new in [("[256, 256]", "256x256"), ("[256, 256]", "[256,256,1]"), ("Draw", "!!str Draw"),
                         ("[256, 256]", "256 × 256"), ("[256, 256]", '["256", \'256\']'),
                         ("1ms", "1000 µs"), ("1ms", "1\u00a0ms"), ("1ms", "1\u202fms"), ("Color", "Scene\u00a0Color"),
                         ("rgba8_unorm", "RGBA8_UNORM"), ("present", "Present"),
                         ("reads: [Color]", "reads: Color"), ("cost: 1ms,", "cost: 1ms, reads: ,"),
                         ("resources:", "---\nresources:"), ("Color", "no"), ("Color", "null"), ("Color", "1.0"),
                         ("Out: {format: rgba8_unorm,", "Out: {<<: {format: rgba8_unorm},")]:
            for head in "", "params: {unused: 1}\n":
                with self.subTest((new, head)):
                    text = CLEAN.replace(old, new) + head
                    [result] = self.results(self.write("f.yaml", text))
                    self.assertEqual((result["passes"], result["summary"]), (expected[0]["passes"], expected[0]["summary"]))

    def test_what_is_ambiguous_names_its_cause(self):
        for text, clue in [(CLEAN.replace("1ms", "1,5ms"), "decimal comma"),
                           (CLEAN.replace("[256, 256], export", "{of: Color, scale: 0,5}, export"), "decimal comma"),
                           ("passes:\n  - name: A\n    cost: 1,5 ms\n", "decimal comma"),
                           ("params: {n: 1}\n" + CLEAN.replace("1ms", "1,5ms"), "decimal comma"),
                           (CLEAN.replace("Color", "Éclairé").replace("reads: [É", "reads: [E\u0301"), "combining accent"),
                           (CLEAN.replace("  Out", "\tOut"), "tab"), (CLEAN + "---\n" + CLEAN, "second document"),
                           (CLEAN.replace("cost: 1ms", "cost: 1ms, cost: 2ms"), "twice"), ("fgsim: 2\n" + CLEAN, "newer")]:
            with self.subTest(text):
                [fault] = self.results(self.write("f.yaml", text), code=1)[0]["diagnostics"]
                self.assertIn(clue, fault["message"] + fault["help"])

    def test_what_pasting_leaves_is_named_and_located(self):
        for text, clue, place in [(f"```yaml\n{CLEAN}```\n", "Markdown fence", (1, 1)), (f"{CLEAN}```\n", "Markdown fence", (7, 1)),
                                  ("fgsim:\u00a01\n\n# Next\n" + CLEAN, "no-break space", (1, 7)),
                                  (CLEAN.replace("cost: 1ms", "cost:\u00a01ms"), "no-break space", (5, 23)),
                                  (CLEAN.replace(", writes: [Out]", ",\u00a0writes: [Out]"), "no-break space", (6, 47)),
                                  (CLEAN.replace("  Out", "\u00a0\u00a0Out"), "no-break space", (3, 1)),
                                  (CLEAN.replace("- {name: Post", "-\u00a0{name: Post"), "no-break space", (6, 4)),
                                  ('{\n  // A frame\n  "passes": []\n}\n', "kind of comment", (2, 3)),
                                  ('// Saved\n{\n  "name": "A",\n  "passes": []\n}\n', "kind of comment", (1, 1)),
                                  ('{\n  "passes": [] // None yet\n}\n', "kind of comment", (2, 16)),
                                  ('{"name": "A", /* Old */ "passes": []}', "kind of comment", (1, 15)),
                                  (CLEAN.replace("Draw", "ÄÖ").encode().replace(b"Post", b"\xe9"), "mixes encodings", (6, 12))]:
            with self.subTest(text):
                [fault] = self.results(self.write("f.yaml", text), code=1)[0]["diagnostics"]
                self.assertIn(clue, fault["message"])
                self.assertEqual((fault["line"], fault["column"]), place)
