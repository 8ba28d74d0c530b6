import yaml

from support import CommandTest

LOG = """\
[2020.01.01-00.00.00:000][  7]LogConsoleResponse: FRenderingCompositePassContext:Debug 'PostProcessing' ---------
[2020.01.01-00.00.00:000][  7]LogConsoleResponse: Node#0 'SceneColor'
[2020.01.01-00.00.00:000][  7]LogConsoleResponse:   ePId_Output0 (2D 1008x492 PF_FloatRGBA RT) SceneColor Dep: 2
[2020.01.01-00.00.00:000][  7]LogTemp: a line in between, about Node#12 of something else
LogConsoleResponse: Node#4 'Setup'
LogConsoleResponse:   ePId_Input0: Node#0 @ ePId_Output0 'SceneColor'
LogConsoleResponse:   ePId_Input1:
LogConsoleResponse:   ePId_Input2: Node#9 @ ePId_Output0 'Depth'
LogConsoleResponse:   ePId_Output0 (2D 504x246 PF_FloatRGBA RT VRam) Half Dep: 1
LogConsoleResponse:   ePId_Output1 (2D 504x246 PF_G16R16 RT) Half Dep: 2

Node#5 'Blur'
  ePId_Input0: Node#4 @ ePId_Output0 'Setup'
  Dependency: Node#4 @ ePId_Output1 'Setup'
  ePId_Output0 (2D 504x246 PF_FloatR11G11B10 UAV) Blurred Dep: 1
Node#6 'Blur'
  ePId_Input0: Node#5 @ ePId_Output0 'Blur'
  ePId_Input1: Node#0 @ ePId_Output0 'SceneColor'
  ePId_Output0 (2D 1008x492 PF_B8G8R8A8 RT) Final Dep: 0
"""


class Ue4Log(CommandTest):
    def imported(self, log):
        result = self.fgsim("import", "ue4-log", self.write("game.log", log), "-o", "frame.yaml")
        text = self.read("frame.yaml")
        self.assertIn(f"with {text.count('Assumed:')} assumption", result.stderr)
        [checked] = self.results("frame.yaml")
        self.assertEqual(checked["summary"]["culled"], 0)
        return yaml.safe_load(text)

    def test_a_log(self):
        frame = self.imported(LOG.replace("\n", "\r\n"))
        self.assertEqual([(each["name"], each.get("type"), each["reads"], each["writes"]) for each in frame["passes"]], [
            ("Setup", None, ["SceneColor", "Depth"], ["Half", "Half.2"]),
            ("Blur", "compute", ["Half", "Half.2"], ["Blurred"]),
            ("Blur.2", None, ["Blurred", "SceneColor"], ["Final"])])
        resources = frame["resources"]
        self.assertEqual(resources["Half"], {"format": "rgba16_float", "size": [504, 246]})
        self.assertEqual([name for name in resources if "import" in resources[name]], ["SceneColor", "Depth"])
        self.assertEqual([name for name in resources if "export" in resources[name]], ["Half.2", "Final"])

    def test_a_node_with_no_output_is_pinned(self):
        frame = self.imported(LOG.replace("Node#5 'Blur'\n", "Node#7 'Readback'\n  ePId_Input0: Node#0 @ ePId_Output0 'SceneColor'\nNode#5 'Blur'\n"))
        self.assertEqual([each["name"] for each in frame["passes"] if each.get("pinned")], ["Readback"])
        self.assertEqual(frame["engine"], "Unreal Engine 4")

    def test_every_excerpt_imports(self):
        lines = LOG.splitlines(keepends=True)
        for first, last in [(cut, len(lines)) for cut in range(1, len(lines) - 1)] + [(0, cut) for cut in range(6, len(lines))]:
            with self.subTest((first, last)):
                self.assertTrue(self.imported("".join(lines[first:last]))["passes"])

    def test_two_graphs_and_other_shapes(self):
        frame = self.imported(LOG + LOG.replace("(2D 1008x492 PF_FloatRGBA RT)", "(Cube 64 PF_FloatRGBA RT)")
                              .replace("(2D 504x246 PF_FloatR11G11B10 UAV)", "(3D 8x8x4 PF_FloatRGBA RT UAV)")
                              .replace("(2D 1008x492 PF_B8G8R8A8 RT)", "(INVALID)"))
        self.assertEqual(len(frame["passes"]), 6)
        self.assertEqual(frame["resources"]["SceneColor.2"]["layers"], 6)
        self.assertEqual(frame["resources"]["Blurred.2"]["size"], [8, 8, 4])
        self.assertIn("has only 'INVALID'", self.read("frame.yaml"))

    def test_a_shape_past_the_limits_is_assumed(self):
        for shape in ["2D 4000000000x246", "2D[70000] 8x8", "Cube[715827883] 8"]:
            with self.subTest(shape):
                self.imported(LOG.replace("2D 504x246 PF_FloatRGBA", shape + " PF_FloatRGBA"))
                self.assertIn(f"has only '{shape}", self.read("frame.yaml"))

    def test_broken_logs(self):
        for log, clue in [("nothing here\n", "game.log:1:1"), (LOG.replace("Node#5 @", "Node#x @"), "game.log:17:3"),
                          (LOG.replace("Node#0 @ ePId_Output0 'SceneColor'", "Node#6 @ ePId_Output0", 1), "into a cycle")]:
            self.assertIn(clue, self.fgsim("import", "ue4-log", self.write("game.log", log), "-o", "out.yaml", code=1).stderr)
            self.assertNotIn("out.yaml", self.files())
