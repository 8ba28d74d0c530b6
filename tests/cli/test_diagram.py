import json
import random
import re
import subprocess

from support import ASYNC_COMPUTE, DEFERRED, CommandTest

FENCE = "#c2185b"
SHADOWS = """\
resources: {ShadowMap: {bytes: 4}, Normals: {bytes: 4}}
passes:
  - {name: Shadows, type: compute, writes: [ShadowMap]}
  - {name: GBuffer, type: compute, after: [Shadows], writes: [Normals]}
  - {name: Lighting, type: compute, reads: [ShadowMap, Normals], side_effect: true}
"""
PARTS = """\
resources:
  Cube: {format: r8_unorm, size: [64, 64], mips: 4, layers: 6, import: srv_compute}
  Flat: {format: r8_unorm, size: [8, 8]}
passes:
  - name: Filter
    type: compute
    reads: [{resource: Cube, mip: 0}]
    writes: [{resource: Cube, mip: 1, layer: 2}, {resource: Cube, mip: 3, layer: 2}, Flat]
"""


def titles(dot):
    return dict(re.findall(r"(n\d+) \[label=<(?:<font [^>]*>[^<]*</font><br/>)?(.*?)(?:<br/>|>,)", dot))


def edges(dot):
    """The attributes of each edge, by the titles of its ends."""
    title = titles(dot)
    return {(title[tail], title[head]): style for tail, head, style in re.findall(r"(n\d+) -> (n\d+) \[(.*)\]", dot)}


class Diagram(CommandTest):
    def test_exactly_the_implied_edges_are_left_out(self):
        rng = random.Random(1)
        count = 1300  # More than two blocks of the reduction.
        sources = [{rng.randrange(max(0, n - reach), n) for reach in (20, 200, count) if n} for n in range(count)]
        frame = {"resources": {f"R{n}": {"bytes": 4} for n in range(count)},
                 "passes": [{"name": f"P{n}", "type": "compute", "side_effect": True, "writes": [f"R{n}"],
                             "reads": [f"R{source}" for source in sources[n]]} for n in range(count)]}
        ancestors, needed = [], set()
        for n, direct in enumerate(sources):
            implied = set().union(*(ancestors[source] for source in direct))
            ancestors.append(implied | direct)
            needed |= {(f"P{source}", f"P{n}") for source in direct - implied}
        self.assertLess(len(needed), sum(map(len, sources)))
        self.assertEqual(set(edges(self.fgsim("graph", self.write("frame.json", frame)).stdout)), needed)

    def test_fences_join_the_passes_around_them(self):
        drawn = edges(self.fgsim("graph", ASYNC_COMPUTE).stdout)
        self.assertIn(FENCE, drawn["BlurAO", "Forward"])
        self.assertNotIn(FENCE, drawn["CullLights", "Forward"])
        self.assertNotIn(FENCE, drawn["DepthPrepass", "CullLights"])
        self.assertNotIn(FENCE, drawn["SSAO", "BlurAO"])
        self.assertIn("dashed", drawn["DepthPrepass", "Shadows"])

    def test_order_alone_implies_no_data_arrow(self):
        drawn = edges(self.fgsim("graph", "-", stdin=SHADOWS).stdout)
        self.assertEqual({ends: "dashed" in style for ends, style in drawn.items()},
                         {("Shadows", "GBuffer"): True, ("Shadows", "Lighting"): False, ("GBuffer", "Lighting"): False})

    def test_a_fence_is_solid_only_if_it_carries_data(self):
        frame = SHADOWS.replace("name: Shadows,", "name: Shadows, queue: compute,")
        drawn = edges(self.fgsim("graph", "-", stdin=frame).stdout)
        self.assertRegex(drawn["Shadows", "GBuffer"], FENCE + ".*dashed")
        self.assertNotRegex(drawn["Shadows", "Lighting"], FENCE + "|dashed")
        self.assertRegex(self.fgsim("graph", "-", "--as", "mermaid", stdin=frame).stdout, r'n0 -\.->\|"compute 1"\| n1')
        frame = frame.replace("after: [Shadows]", "reads: [ShadowMap]")
        drawn = edges(self.fgsim("graph", "-", stdin=frame).stdout)
        self.assertIn(FENCE, drawn["Shadows", "GBuffer"])
        self.assertNotIn("dashed", drawn["Shadows", "GBuffer"])
        self.assertNotIn(("Shadows", "Lighting"), drawn)

    def test_versions_show_their_mips_and_layers(self):
        dot = self.fgsim("graph", "-", "--resources", stdin=PARTS).stdout
        boxes = [re.findall(r'"8">([^<]*)', line) for line in dot.splitlines() if re.search("label=<(Cube|Flat)<", line)]
        shape = "64x64 r8_unorm, 4 mips, 6 layers"
        self.assertCountEqual(boxes, [[shape, "mip 0, layers 0-5"], [shape, "mip 1, layer 2; mip 3, layer 2"], ["8x8 r8_unorm"]])

    def test_every_wait_is_shown(self):
        dot = self.fgsim("graph", DEFERRED).stdout
        arrows = len(re.findall(f' -> .*color="{FENCE}"', dot))
        self.assertEqual(arrows + dot.count("waits for last frame"), self.results(DEFERRED)[0]["summary"]["waits"])

    def test_culled_passes_are_gray_and_disabled_ones_absent(self):
        dot = self.fgsim("graph", DEFERRED).stdout
        self.assertRegex(dot, r'VisualizeBuffers.*culled.*fontcolor="#808080"')
        self.assertNotIn("ShowDebugView", dot)

    def test_resources_stand_between_writer_and_readers(self):
        drawn = edges(self.fgsim("graph", DEFERRED, "--resources").stdout)
        for edge in [("SSAO/Trace", "SSAO/Raw"), ("SSAO/Raw", "SSAO/Upsample"), ("TAAHistory (last frame)", "TAA")]:
            self.assertIn(edge, drawn)
        self.assertNotIn(("SSAO/Trace", "SSAO/Upsample"), drawn)

    def test_graphviz_gives_each_level_a_row_and_each_queue_a_column(self):
        passes = [each for each in self.results(DEFERRED)[0]["passes"] if not each["culled"]]
        dot = self.fgsim("graph", DEFERRED).stdout
        layout = subprocess.run(["dot", "-Tjson0"], input=dot, capture_output=True, encoding="utf-8", check=True)
        self.assertEqual(layout.stderr, "")
        title = titles(dot)
        at = {title[each["name"]]: [float(value) for value in each["pos"].split(",")]
              for each in json.loads(layout.stdout)["objects"] if each["name"] in title}
        rows = sorted({(each["level"], -at[each["name"]][1]) for each in passes})
        self.assertEqual([row[1] for row in rows], sorted({row[1] for row in rows}))
        self.assertEqual([row[0] for row in rows], list(range(len(rows))))
        queues = [each["queue"] for each in sorted(passes, key=lambda each: at[each["name"]][0])]
        self.assertEqual(sum(left != right for left, right in zip(queues, queues[1:])), 2)
