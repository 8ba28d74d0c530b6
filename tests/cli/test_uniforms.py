"""Shader parameters: the layout of constants, and resources as uses."""

import itertools
import json

from support import CommandTest

RESOURCES = """\
resources:
  Color: {format: rgba16_float, size: [64, 64], mips: 2}
  History: {format: rgba16_float, size: [64, 64], history: true}
  View: {bytes: 256, import: uniform}
  Sums: {bytes: 256, import: storage}
passes:
  - {name: Draw, writes: [{resource: Color, mip: 1}]}
  - name: Blend
    type: compute
"""


def constant(index, text):
    """From "float2", "float2[3]" or "row_major float3x4"."""
    kind, _, count = text.split()[-1].rstrip("]").partition("[")
    return {"name": f"c{index}", "type": kind, "row_major": " " in text} | ({"count": int(count)} if count else {})


def frame(lists):
    return {"passes": [{"name": f"P{at}", "side_effect": True, "parameters": [constant(*each) for each in enumerate(types)]}
                       for at, types in enumerate(lists)]}


class Uniforms(CommandTest):
    def layouts(self, lists):
        return self.results(self.write("f.yaml", frame(lists)))[0]["uniforms"]

    def test_offsets_size_and_padding(self):
        cases = [(["float2", "float4", "float2"], [0, 16, 32], 48, 16),
                 (["float", "float2", "float"], [0, 4, 12], 16, 0),
                 (["bool", "half", "uint3"], [0, 4, 16], 32, 12),
                 (["float", "float[1]"], [0, 16], 32, 24),
                 (["float2[3]", "int2"], [0, 40], 48, 16),
                 (["float", "float3x3", "float"], [0, 16, 60], 64, 20),
                 (["float3x4", "float"], [0, 60], 64, 12),
                 (["row_major float3x4", "float"], [0, 48], 64, 12),
                 (["float2x2[2]", "float2"], [0, 56], 64, 24),
                 (["float4x4[1024]"], [0], 65536, 0)]
        for (types, *expected), layout in zip(cases, self.layouts(case[0] for case in cases), strict=True):
            with self.subTest(types):
                offsets = [each["offset"] for each in layout["constants"]]
                self.assertEqual([offsets, layout["bytes"], layout["padding_bytes"]], expected)

    def test_the_advice_is_the_best_of_all_orders(self):
        kinds = ["float", "float2", "float3", "float4", "float[2]", "float2[1]", "float3x2"]
        lists = list(itertools.product(kinds, repeat=4))
        report = self.fgsim("check", self.write("f.yaml", frame(lists)), "--format", "json").stdout
        layouts = dict(zip(lists, json.loads(report)["results"][0]["uniforms"], strict=True))
        for types, layout in layouts.items():
            least = min(layouts[order]["bytes"] for order in itertools.permutations(types))
            self.assertEqual(layout["smallest_bytes"], least, types)
            self.assertEqual("better_order" in layout, least < layout["bytes"], types)
            if "better_order" in layout:
                self.assertEqual(layouts[tuple(types[int(name[1:])] for name in layout["better_order"])]["bytes"], least)

    def test_only_a_saving_is_a_warning(self):
        [result] = self.results(self.write("f.yaml", frame([["float", "float4"], ["float", "float4", "float"]])))
        [warning] = result["diagnostics"]
        self.assertIn("'P1' take 48 bytes, and would take 32", warning["message"])
        self.assertIn("'c0', 'c2', 'c1'", warning["help"])

    def test_the_report(self):
        summary = self.fgsim("report", self.write("f.yaml", frame([["float3", "float2[2]"]])), "-o", "out").stdout
        self.assertIn("Shader constants: 48 B in 1 pass, of which 20 B is padding; reordering would save nothing.", summary)
        self.assertRegex(self.read("out/uniforms.txt"), r"16 +c1\.x +24 +16 +float2\[2\] +c1\n")

    def test_resource_parameters_are_uses(self):
        listed = RESOURCES + """\
    reads: [{resource: Color, mip: 1}, {resource: History, previous: true}, {resource: View, as: uniform}]
    writes: [History]
    modifies: [Sums]
"""
        bound = RESOURCES + """\
    parameters:
      - {name: In, type: texture, resource: Color, mip: 1}
      - {name: Old, type: texture, resource: History, previous: true}
      - {name: View, type: uniform_buffer, resource: View}
      - {name: Out, type: rw_texture, resource: History, access: writes}
      - {name: Sums, type: rw_buffer, resource: Sums, access: modifies}
"""
        plans = [self.fgsim("plan", "-", "--strict", stdin=text).stdout for text in (listed, bound)]
        self.assertIn('"Draw"', plans[0])
        self.assertEqual(*plans)

    def test_faults(self):
        for parameters, code in [("{name: A, type: float}, {name: A, type: buffer, resource: Sums}", "duplicate-name"),
                                 ("{name: A, type: float, count: 4097}", "limit"),
                                 ("{name: A, type: float4x4, count: 4294967295}", "limit"),
                                 ("{name: A, type: float5}", "bad-value"),
                                 ("{name: A, type: float, count: 0}", "bad-value"),
                                 ("{name: A, type: float, row_major: true}", "bad-value"),
                                 ("{name: A, type: float, resource: Sums}", "unknown-key"),
                                 ("{name: A, type: texture}", "bad-value"),
                                 ("{name: A, type: rw_buffer, resource: Sums}", "bad-value"),
                                 ("{name: A, type: buffer, resource: Sums, access: writes}", "bad-value"),
                                 ("{name: A, type: texture, resource: Sums}", "illegal-use"),
                                 ("{name: A, type: texture, resource: Colr}", "unknown-name"),
                                 ("{name: A, type: texture, resource: Color, mip: 0}", "undefined-read")]:
            with self.subTest(parameters):
                [result] = self.results(self.write("f.yaml", f"{RESOURCES}    parameters: [{parameters}]\n"), code=1)
                errors = [(each["code"], each["line"]) for each in result["diagnostics"] if each["severity"] == "error"]
                self.assertEqual(errors, [(code, 10)])
