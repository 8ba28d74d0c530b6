import re

from support import CommandTest

# The shadow passes read the draw lists of the early culling pass, which the late culling pass then modifies.
RENDERER = """\
resources:
  Args: {bytes: 1MiB}
  Count: {bytes: 256}
  Depth: {format: d32_float, size: [256, 256]}
  Hzb: {format: r32_float, size: [128, 128]}
  Normals: {format: rgba8_unorm, size: [256, 256]}
  Shadow: {format: d32_float, size: [256, 256], layers: 2}
  AO: {format: r8_unorm, size: [256, 256]}
  Sky: {format: rgba8_unorm, size: [256, 256]}
  Out: {format: rgba8_unorm, size: [256, 256], export: present}
passes:
  - {name: EarlyCull, type: compute, cost: 100us, writes: [Args, Count]}
  - {name: Prepass, cost: 500us, reads: [Args, Count], writes: [Depth]}
  - {name: Shadow0, cost: 2ms, reads: [Args, Count], writes: [{resource: Shadow, layer: 0}]}
  - {name: Shadow1, cost: 1ms, reads: [Args, Count], writes: [{resource: Shadow, layer: 1}]}
  - {name: BuildHzb, type: compute, cost: 100us, reads: [Depth], writes: [Hzb]}
  - {name: LateCull, type: compute, cost: 100us, reads: [Hzb], modifies: [Args, Count]}
  - {name: GBuffer, cost: 2ms, reads: [Args, Count], modifies: [Depth], writes: [Normals]}
  - {name: SSAO, type: compute, cost: 1ms, reads: [Depth, Normals], writes: [AO]}
  - {name: DrawSky, cost: 200us, writes: [Sky]}
  - {name: Lighting, cost: 2ms, reads: [AO, Shadow, Sky], writes: [Out]}
"""

PAIR = """\
resources: {A: {bytes: 256, import: storage}, B: {bytes: 256, import: storage}}
passes:
  - {name: One, type: compute, cost: 1ms, side_effect: true, %s}
  - {name: Two, type: compute, cost: 1ms, side_effect: true, %s}
"""

TAA = """\
resources:
  History: {format: rgba16_float, size: [256, 256], mips: 2, history: true}
  Out: {format: rgba8_unorm, size: [256, 256], export: present}
passes:
  - {name: TAA, type: compute, reads: [{resource: History, previous: true}], writes: [History]}
  - {name: Sharpen, type: compute, %s}
  - {name: Tonemap, reads: [History], writes: [Out]}
"""


class ExplainTest(CommandTest):
    def answers(self, frame, name, *options):
        """Returns the lines of each answer, by its question."""
        text = self.fgsim("explain", self.write("f.yaml", frame), name, "--device", "ideal", *options).stdout
        blocks = [block.splitlines() for block in text.split("\n\n")]
        return {lines[0]: [line.strip() for line in lines[1:]] for lines in blocks}


class Obstacles(ExplainTest):
    def test_a_write_after_read_far_up_the_chain_is_named(self):
        asking = RENDERER.replace("SSAO, type: compute", "SSAO, type: compute, queue: compute")
        for frame in (RENDERER, asking):
            answers = self.answers(frame, "SSAO", "--order", "levels")
            self.assertEqual(answers["Why can it not overlap 'Shadow0' and 'Shadow1'?"], [
                "Those passes cost 3 ms and must run before 'SSAO', which needs none of their results.",
                "'SSAO' must follow 'GBuffer': read after write of 'Depth' and 'Normals'.",
                "'GBuffer' must follow 'LateCull': read after write of 'Args' and 'Count'.",
                "'LateCull' must follow 'Shadow0' and 'Shadow1': write after read of 'Args' and 'Count', which carries no data."])

    def test_it_says_what_could_overlap_and_what_data_rules_out(self):
        answers = self.answers(RENDERER, "SSAO")
        text = " ".join(answers["Why is it not async?"])
        self.assertRegex(text, "asks for no other 'queue'.* 'DrawSky' could run beside it, with 200 us.*'fgsim advise'")
        self.assertEqual(answers["Why can it not overlap 'Lighting'?"], [
            "That pass costs 2 ms and must run after 'SSAO', and needs its results.",
            "'Lighting' must follow 'SSAO': read after write of 'AO'."])

    def test_without_the_dependency_the_passes_could_overlap(self):
        frame = re.sub(r"(Shadow\d, cost: \dms), reads: \[Args, Count\]", r"\1", RENDERER)
        answers = self.answers(frame, "SSAO")
        self.assertIn("If it used another queue, 'Shadow0', 'Shadow1' and 'DrawSky' could run beside it, with 3.2 ms of work.",
                      answers["Why is it not async?"])
        self.assertNotIn("no data", str(answers))

    def test_a_raster_pass_names_the_same_dependency(self):
        [lines] = [lines for question, lines in self.answers(RENDERER, "Shadow0").items() if "overlap 'SSAO'" in question]
        self.assertEqual(lines[1:], [
            "'LateCull' must follow 'Shadow0': write after read of 'Args' and 'Count', which carries no data.",
            "Through further dependencies, that also puts 'SSAO' after 'Shadow0'."])

    def test_each_kind_on_each_side(self):
        for first, second, reasons in [
                ("reads: [A]", "writes: [A]", ["write after read of 'A'"]),
                ("writes: [A]", "writes: [A]", ["write after write of 'A'"]),
                ("reads: [A]", "after: [One]", ["its 'after' key says so"]),
                ("pinned: true", "reads: [A]", ["'One' is pinned in its place"]),
                ("reads: [A], writes: [B]", "writes: [A, B], after: [One], pinned: true",
                 ["write after read of 'A'", "write after write of 'B'", "its 'after' key says so", "'Two' is pinned in its place"])]:
            for asked, other in (("One", "Two"), ("Two", "One")):
                with self.subTest(first=first, second=second, asked=asked):
                    lines = self.answers(PAIR % (first, second), asked)[f"Why can it not overlap '{other}'?"]
                    self.assertIn("needs none of its results", lines[0])
                    self.assertEqual([line.partition(", which carries no")[0] for line in lines[1:]],
                                     ["'Two' must follow 'One': " + each for each in reasons])

    def test_a_cheap_pass_is_no_obstacle(self):
        frame = re.sub(r"(Shadow\d, cost:) \dms", r"\1 1us", RENDERER)
        self.assertNotIn("no data", str(self.answers(frame, "SSAO")))


class History(ExplainTest):
    def next_frame(self, sharpen):
        return self.answers(TAA % sharpen, "History")["What does the next frame see?"]

    def test_the_last_write_is_seen(self):
        self.assertEqual(self.next_frame("reads: [History], side_effect: true"),
                         ["It sees 'History' as 'TAA' leaves it.", "'TAA' reads it in the next frame."])

    def test_a_change_in_place_is_pointed_out_without_a_warning(self):
        self.assertEqual(self.next_frame("modifies: [History]"), [
            "It sees 'History' as 'Sharpen' leaves it.",
            "'Sharpen' modifies it in place after 'TAA' writes it, so that change is in the history too.",
            "'TAA' reads it in the next frame."])
        self.assertEqual(self.results("f.yaml", "--strict")[0]["diagnostics"], [])

    def test_parts_that_differ(self):
        lines = self.next_frame("reads: [{resource: History, mip: 0}], writes: [{resource: History, mip: 1}]")
        self.assertEqual([line for line in lines if "next frame." not in line], [
            "It sees 'History' (mip 0) as 'TAA' leaves it.", "It sees 'History' (mip 1) as 'Sharpen' leaves it.",
            "'Sharpen' replaces what 'TAA' writes, so the next frame never sees that."])

    def test_other_resources_have_no_such_answer(self):
        self.assertNotIn("What does the next frame see?", self.answers(TAA % "modifies: [History]", "Out"))
