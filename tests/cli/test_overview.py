"""graph --view overview, judged only by the files that it writes."""

import itertools
import json
import re
import struct
import subprocess
import zlib
from collections import defaultdict

from overviews import (HOSTILE, SCOPES, SOURCES, SVG, Picture, dot_arrows, generated_frame, mermaid_arrows, mermaid_nodes,
                       rect_of)
from support import CLEAN, DEFERRED, ROOT, CommandTest
from test_diagram import titles

EXAMPLES = [path for path in sorted((ROOT / "graphs").glob("*.yaml")) if not path.name.endswith(".plan.yaml")]


def box_nodes(objects):
    return [each for each in objects if re.fullmatch(r"b\d+", each["name"])]


def drawn_label(node):
    return "".join(step.get("text", "") for step in node["_ldraw_"])


class OverviewTest(CommandTest):
    def overview(self, frame, *options, **keywords):
        return self.fgsim("graph", frame, "--view", "overview", *options, **keywords)

    def picture(self, frame, *options):
        self.overview(frame, "-o", "overview.svg", *options)
        return Picture(self.read("overview.svg"))

    def drawn_by_graphviz(self, frame):
        dot = subprocess.run(["dot", "-Tjson"], input=self.overview(frame).stdout, capture_output=True, encoding="utf-8", check=True)
        self.assertEqual(dot.stderr, "")
        return json.loads(dot.stdout)["objects"]

    def check_page(self, picture):
        self.assertTrue(1 <= picture.width / picture.height <= 2.4, (picture.width, picture.height))
        self.assertGreaterEqual(min(float(text.get("font-size")) for text in picture.texts) * 1600 / picture.width, 9)
        points = [point for path in picture.paths for point in path]
        corners = [corner for rect in map(rect_of, picture.root.iter(f"{SVG}rect")) for corner in (rect[:2], rect[2:])]
        for text in picture.texts:
            # No font is narrower than this on average.
            width = 0.4 * float(text.get("font-size")) * len(text.text or "")
            left = float(text.get("x")) - width * {None: 0, "middle": 0.5, "end": 1}[text.get("text-anchor")]
            corners += [(left, float(text.get("y")) - float(text.get("font-size"))), (left + width, float(text.get("y")))]
        self.assertEqual([(x, y) for x, y in points + corners if not (0 <= x <= picture.width and 0 <= y <= picture.height)], [])
        for a, b in itertools.combinations(picture.boxes, 2):
            self.assertTrue(a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top, (a, b))
        for box, name in zip(picture.boxes, picture.tooltips):
            inside = [(x, y) for x, y in points if box.left + 1 < x < box.right - 1 and box.top < y < box.bottom]
            self.assertEqual(inside[:1], [], f"an arrow runs through {name}")
        self.assertNotIn(None, itertools.chain(*picture.arrows), "an arrow does not end at a box")

    def check_flow(self, picture, passes, reads):
        """Takes each read as (writer, reader, resource). Gives the resources that flow between each pair of boxes."""
        members = picture.passes(passes)
        self.assertCountEqual(itertools.chain(*members), passes)
        box_of = {name: box for box, names in enumerate(members) for name in names}
        flowing = defaultdict(set)
        for writer, reader, resource in reads:
            if box_of[writer] != box_of[reader]:
                flowing[box_of[writer], box_of[reader]].add(resource)
        reach = picture.reachable()
        self.assertEqual([(members[a], members[b]) for a, b in flowing if b not in reach[a]], [], "data flow is lost")
        self.assertLessEqual(set(picture.arrows), set(flowing), "an arrow carries nothing")
        return flowing


class Pages(OverviewTest):
    def test_the_examples(self):
        for frame in EXAMPLES:
            with self.subTest(frame.name):
                picture = self.picture(frame)
                self.check_page(picture)
                # The schedule with --resources draws every read and write of a pass that runs.
                dot = self.fgsim("graph", frame, "--resources").stdout
                title = titles(dot)
                writers = {head: tail for tail, head in re.findall(r'(n\d+) -> (n\d+) \[color="#d2691e"', dot)}
                reads = [(title[writers[tail]], title[head], title[tail])
                         for tail, head in re.findall(r'(n\d+) -> (n\d+) \[color="#3f8f6b"', dot) if tail in writers]
                passes = [each["name"] for each in self.results(frame)[0]["passes"] if not each["culled"]]
                self.assertTrue(reads or len(passes) == 1)
                self.check_flow(picture, passes, reads)

    def check_names(self, listed, flowing):
        text = " ".join(listed)
        more = re.search(r"and (\d+) more$", text)
        names = set(text[:more.start() if more else None].replace(",", " ").split())
        self.assertTrue(names and names <= flowing, (listed, flowing))
        self.assertEqual(len(names) + (int(more[1]) if more else 0), len(flowing))

    def check_generated(self, frame):
        path = self.write("frame.json", frame)
        picture = self.picture(path)
        self.check_page(picture)
        writer = {each["writes"][0]: each["name"] for each in frame["passes"]}
        reads = [(writer[resource], each["name"], resource) for each in frame["passes"] for resource in each["reads"]]
        flowing = self.check_flow(picture, list(writer.values()), reads)
        mermaid = self.overview(path, "--as", "mermaid").stdout
        for arrows in [dot_arrows(self.overview(path).stdout), mermaid_arrows(mermaid)]:
            self.assertCountEqual(arrows, picture.arrows)
            for ends, listed in arrows.items():
                self.check_names(listed, flowing[ends])
        # What has no arrow of its own is named at the box that reads it, or by a tag.
        nodes = mermaid_nodes(mermaid)
        tags = dict(line.split(" ", 1) for line in nodes["notes"] if line.startswith("("))
        for (tail, head), resources in flowing.items():
            text = " ".join(nodes[f"b{head}"])
            if (tail, head) not in picture.arrows and not re.search(r"also reads .* more", text):
                named = re.findall(r"r\d+z", text) + [tags[tag] for tag in re.findall(r"reads (\(.\))", text)]
                self.assertLessEqual(resources, set(named))

    def test_generated_frames(self):
        small = itertools.cycle([1, 2, 3, 5, 9, 14, 24, 40, 70])
        for shape, scopes in itertools.product(SOURCES, SCOPES):
            for count in [next(small), 150]:
                with self.subTest(shape=shape, count=count, scopes=scopes):
                    self.check_generated(generated_frame(shape, count, scopes))

    def test_passes_that_cost_nothing(self):
        for count, scopes in [(1, "none"), (150, "none"), (150, "flat")]:
            with self.subTest(count=count, scopes=scopes):
                self.check_generated(generated_frame("random", count, scopes, costs=False))
                self.assertNotRegex(self.read("overview.svg"), r"\b(nan|inf)\b")

    def test_awkward_names(self):
        for names, (count, scopes) in itertools.product(["long", "wide", "hostile"], [(14, "none"), (40, "deep"), (150, "flat")]):
            with self.subTest(names=names, count=count, scopes=scopes):
                picture = self.picture(self.write("frame.json", generated_frame("random", count, scopes, names)))
                self.check_page(picture)
                self.assertLessEqual({each.tag.removeprefix(SVG) for each in picture.root.iter()},
                                     {"svg", "title", "g", "rect", "path", "text"})
                self.assertEqual(len(box_nodes(self.drawn_by_graphviz("frame.json"))), len(picture.boxes))

    def test_a_frame_in_which_nothing_runs(self):
        frame = self.write("frame.yaml", "resources: {a: {bytes: 4}}\npasses: [{name: A, type: compute, writes: [a]}]\n")
        picture = self.picture(frame)
        self.check_page(picture)
        self.assertEqual(picture.boxes, [])
        self.assertIn("1 culled", picture.words())
        for name in ["overview.png", "overview.mmd"]:
            self.overview(frame, "-o", name)


SMALL = """\
resources:
  Mesh: {bytes: 64, import: vertex}
  GBufferA: &color {format: rgba8_unorm, size: [64, 64]}
  GBufferB: *color
  GBufferC: *color
  Shadow: *color
  Lit: *color
  Glow: {format: rgba8_unorm, size: [64, 64], mips: 4}
  Past: {format: rgba8_unorm, size: [64, 64], history: true}
  Out: {format: rgba8_unorm, size: [64, 64], export: present}
passes:
  - {name: Sun, cost: 1ms, scope: Scene/Shadows, reads: [Mesh], writes: [Shadow]}
  - {name: Base, cost: 2ms, scope: Scene, after: [Sun], writes: [GBufferA, GBufferB, GBufferC]}
  - {name: Light, cost: 3us, type: compute, queue: compute, reads: [GBufferA, GBufferB, GBufferC, Shadow], writes: [Lit]}
  - {name: Bloom down 0, cost: 1us, reads: [Lit], writes: [{resource: Glow, mip: 0}]}
  - {name: Bloom down 1, cost: 1us, reads: [{resource: Glow, mip: 0}], writes: [{resource: Glow, mip: 1}]}
  - {name: Bloom down 2, cost: 1us, reads: [{resource: Glow, mip: 1}], writes: [{resource: Glow, mip: 2}]}
  - {name: Final, cost: 1ms, reads: [{resource: Glow, mip: 2}, {resource: Past, previous: true}], writes: [Out, Past]}
"""
BLOOM = ["Bloom down 0", "Bloom down 1", "Bloom down 2"]


class Contents(OverviewTest):
    def setUp(self):
        super().setUp()
        self.frame = self.write("frame.yaml", SMALL)

    def boxes(self, *options):
        return self.picture(self.frame, *options).passes([])

    def test_runs_bundles_and_the_edges_of_the_frame(self):
        picture = self.picture(self.frame)
        self.assertEqual(picture.passes([]), [["Sun"], ["Base"], ["Light"], BLOOM, ["Final"]])
        # The order between Sun and Base neither is an arrow nor hides one.
        self.assertEqual(dot_arrows(self.overview(self.frame).stdout),
                         {(0, 2): ["Shadow"], (1, 2): ["GBuffer A-C"], (2, 3): ["Lit"], (3, 4): ["Glow"]})
        mermaid = self.overview(self.frame, "--as", "mermaid").stdout
        nodes = mermaid_nodes(mermaid)
        for words in ["Bloom down x3", "GBuffer A-C", "Mesh", "Out", "Past", "2.0 ms, 50%", "compute queue", "Scene", "history"]:
            self.assertIn(words, picture.words())
            self.assertIn(words, str([nodes, mermaid_arrows(mermaid)]))
        self.assertEqual([nodes[name] for name in ["import0", "last4", "export4", "next4"]], [["Mesh"], ["Past"], ["Out"], ["Past"]])
        nesting = re.findall(r'^  (?:subgraph g\d+\["(\w+)|(b\d)\(|(end))', mermaid, re.M)
        self.assertEqual(["".join(match) for match in nesting][:6], ["Scene", "Shadows", "b0", "end", "b1", "end"])

    def chain(self, passes, *options):
        """The Mermaid nodes of a chain of passes, each given as its name, its cost in us, and its scope."""
        frame = {"resources": {f"r{n}z": {"bytes": 4} for n in range(len(passes))},
                 "passes": [{"name": name, "type": "compute", "cost": f"{cost}us", "scope": scope, "side_effect": True,
                             "reads": sorted({"r0z", f"r{n - 1}z"}) if n else [], "writes": [f"r{n}z"]}
                            for n, (name, cost, scope) in enumerate(passes)]}
        for each in frame["passes"]:
            if not each["scope"]:
                del each["scope"]
        text = self.overview(self.write("chain.json", json.dumps(frame)), "--as", "mermaid", *options).stdout
        return [lines for name, lines in mermaid_nodes(text).items() if re.fullmatch(r"b\d+", name)]

    def test_the_number_of_a_run_may_be_anywhere_in_the_name(self):
        names = [f"Blit to 320x240 mip {n} (2)" for n in range(4)] + [f"Bloom{n}Down" for n in range(3)]
        self.assertEqual([box[0] for box in self.chain([(name, 10, "") for name in names])],
                         ["Blit to 320x240 mip x4", "BloomDown x3"])

    def test_a_run_does_not_hide_a_costly_pass(self):
        boxes = self.chain([(f"Pass{n}", 3000 if n == 20 else 30, "") for n in range(41)])
        self.assertEqual([box[0] for box in boxes], ["Pass x20", "Pass20", "Pass x20"])

    def test_the_parts_of_an_interrupted_scope_are_told_apart(self):
        first, _, second = self.chain([("Cull", 100, "Light"), ("Other", 50, ""), ("Shade", 300, "Light")], "--collapse", "Light")
        self.assertEqual([first[0], second[0]], ["Light: Cull", "Light: Shade"])
        self.assertIn("whole scope: 400 us", first)

    def test_a_box_of_many_neighbors_is_named_after_their_common_word(self):
        passes = [(f"{family}Step{chr(97 + n)}", 10, "") for family in ["Hair", "Water"] for n in range(20)]
        boxes = self.chain(passes + [(f"Other{chr(97 + n)}", 1000, "") for n in range(26)])
        self.assertEqual({box[0] for box in boxes if not box[0].startswith("Other")}, {"Hair...", "Water..."})

    def test_an_import_that_is_updated_in_place_is_an_input_too(self):
        frame = self.write("frame.yaml", "resources: {Atlas: {bytes: 4, import: storage}}\n"
                                         "passes: [{name: Update, type: compute, modifies: [Atlas]}]\n")
        nodes = mermaid_nodes(self.overview(frame, "--as", "mermaid").stdout)
        self.assertEqual([nodes["import0"], nodes["export0"]], [["Atlas"], ["Atlas"]])

    def test_expand_and_collapse(self):
        for name in ["Bloom down", "Bloom down x3", "Bloom down 1"]:
            self.assertIn(["Bloom down 1"], self.boxes("--expand", name))
        self.assertEqual(self.boxes("--collapse", "Scene", "--collapse", "Shadows", "--expand", "Bloom down"),
                         [["Sun", "Base"], ["Light"], *([name] for name in BLOOM), ["Final"]])

    def test_the_rest_of_a_large_frame_makes_room(self):
        frame = generated_frame("chain", 150, "flat")
        picture = self.picture(self.write("frame.json", frame), "--expand", "Part3z", "--expand", "Pass100z", "--collapse", "Part9z")
        self.check_page(picture)
        boxes = picture.passes([each["name"] for each in frame["passes"]])
        for box in [*([f"Pass{n}z"] for n in [*range(18, 24), 100]), [f"Pass{n}z" for n in range(54, 60)]]:
            self.assertIn(box, boxes)

    def test_wrong_usage(self):
        for options, message in [
                (["--expand", "Shadws"], "did you mean 'Shadows'?"),
                (["--collapse", "Scen"], "did you mean 'Scene'?"),
                (["--expand", ""], "no scope, run or pass named ''"),
                (["--collapse", "Base"], "'Base' is a single pass"),
                (["--expand", "Shadows", "--collapse", "Scene/Shadows"], "both expanded and collapsed"),
                (["--expand", "Sun", "--collapse", "Scene"], "within 'Scene', which is collapsed"),
                (["--resources"], "--resources is an option of --view schedule"),
                (["--focus", "Sun"], "--focus is an option of --view schedule"),
                (["--as", "mermaid"], "names a picture")]:
            with self.subTest(options):
                self.assertIn(message, self.overview(self.frame, "-o", "a.svg", *options, code=2).stderr)
        for option in ["--expand", "--collapse"]:
            self.assertIn("add --view overview", self.fgsim("graph", self.frame, option, "Scene", code=2).stderr)
        self.assertEqual(set(self.files()), {self.frame})


class Formats(OverviewTest):
    def test_the_schedule_is_the_default(self):
        self.assertEqual(self.fgsim("graph", DEFERRED).stdout, self.fgsim("graph", DEFERRED, "--view", "schedule").stdout)

    def test_every_run_and_report_write_the_same(self):
        self.fgsim("report", DEFERRED, "-o", "out")
        self.picture(DEFERRED)
        self.assertEqual(self.read("overview.svg"), self.read("out/overview.svg"))
        for name, language in [("a.dot", "dot"), ("a.mmd", "mermaid")]:
            self.overview(DEFERRED, "-o", name)
            self.assertEqual(self.read(name), self.overview(DEFERRED, "--as", language).stdout)

    def test_only_png_and_pdf_need_graphviz(self):
        no_programs = {"PATH": str(self.folder)}
        self.overview(DEFERRED, "-o", "a.svg", env=no_programs)
        self.assertIn("install Graphviz", self.overview(DEFERRED, "-o", "a.png", code=2, env=no_programs).stderr)
        self.assertEqual(set(self.files()), {"a.svg"})

    def test_png_and_pdf_have_the_proportions_of_the_svg(self):
        for frame in [DEFERRED, self.write("frame.yaml", CLEAN)]:
            picture = self.picture(frame)
            for name in ["a.png", "a.pdf"]:
                self.assertEqual(self.overview(frame, "-o", name).stderr, "")
            png = struct.unpack(">II", self.files()["a.png"][16:24])
            self.assertGreaterEqual(png[0], 1600)
            # Some versions of cairo compress the objects that describe the page.
            pdf = self.files()["a.pdf"]
            pdf += b"".join(map(zlib.decompress, re.findall(rb"/ObjStm.*?stream\n(.*?)\nendstream", pdf, re.S)))
            for width, height in [png, map(float, re.search(rb"/MediaBox \[ *0 0 (\S+) ([\d.]+)", pdf).groups())]:
                self.assertAlmostEqual(width / height, picture.width / picture.height, delta=0.005)

    def test_graphviz_keeps_the_boxes_and_scopes(self):
        picture = self.picture(self.write("frame.yaml", SMALL))
        objects = self.drawn_by_graphviz("frame.yaml")
        boxes = box_nodes(objects)
        self.assertEqual(list(map(drawn_label, boxes)), ["Sun", "Base", "Light", "Bloom down x3", "Final"])
        for box, rect in zip(boxes, picture.boxes):
            x, y = map(float, box["pos"].split(","))
            self.assertAlmostEqual(x, (rect.left + rect.right) / 2, delta=1)
            self.assertAlmostEqual(picture.height - y, (rect.top + rect.bottom) / 2, delta=1)
        self.assertEqual({each["tooltip"]: {objects[node]["name"] for node in each["nodes"]} for each in objects if "bb" in each},
                         {"Scene": {"b0", "b1"}, "Scene/Shadows": {"b0"}})

    def test_names_stay_text(self):
        names = [name for name in HOSTILE if name.isprintable()]
        frame = self.write("frame.json", {"passes": [{"name": name, "side_effect": True} for name in names]})
        self.assertEqual(self.picture(frame).tooltips, names)
        nodes = mermaid_nodes(self.overview(frame, "--as", "mermaid").stdout)
        self.assertEqual([nodes[f"b{n}"][0] for n in range(len(names))], names)
        self.assertEqual(list(map(drawn_label, box_nodes(self.drawn_by_graphviz(frame)))), names)
