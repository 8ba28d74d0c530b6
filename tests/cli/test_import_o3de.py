import json
import os
import unittest
from pathlib import Path

import yaml
from support import CommandTest, fgsim


def slot(name, kind, usage="Shader", **more):
    return {"Name": name, "SlotType": kind, "ScopeAttachmentUsage": usage, **more}


def ref(target):
    return dict(zip(["Pass", "Attachment"], target.split(".")))


def links(**targets):
    return [{"LocalSlot": name, "AttachmentRef": ref(target)} for name, target in targets.items()]


def request(name, template, enabled=True, **targets):
    return {"Name": name, "TemplateName": template, "Enabled": enabled, "Connections": links(**targets)}


def image(name, like, scale=1, **more):
    size = {"Source": ref(like), "Multipliers": {"WidthMultiplier": scale, "HeightMultiplier": scale}}
    return {"Name": name, "SizeSource": size, **more}


def sample():
    """Draw, a half-size blur within a parent, and a copy to the window."""
    clear = {"LoadAction": "Clear"}
    return {
        "Main": {
            "Slots": [{"Name": "PipelineOutput", "SlotType": "InputOutput"}],
            "PassData": {"PipelineGlobalConnections": [{"GlobalName": "Window", "Slot": "PipelineOutput"}]},
            "PassRequests": [
                request("Draw", "Draw"),
                request("Post", "Post", Input="Draw.Color"),
                request("Show", "Show", Input="Post.Output", Output="PipelineGlobal.Window"),
            ],
        },
        "Draw": {
            "Slots": [
                slot("Color", "Output", "RenderTarget", LoadStoreAction=clear),
                slot("Depth", "Output", "DepthStencil", LoadStoreAction={**clear, "StoreAction": "DontCare"}),
            ],
            "ImageAttachments": [
                image("Lit", "Parent.PipelineOutput", ImageDescriptor={"Format": "R11G11B10_FLOAT"}),
                image("Z", "Parent.PipelineOutput", ImageDescriptor={"Format": "D32_FLOAT"}),
            ],
            "Connections": links(Color="This.Lit", Depth="This.Z"),
        },
        "Post": {
            "Slots": [slot("Input", "Input"), slot("Output", "Output")],
            "Connections": links(Output="Blur.Output"),
            "FallbackConnections": [{"Input": "Input", "Output": "Output"}],
            "PassRequests": [request("Blur", "Blur", Input="Parent.Input")],
        },
        "Blur": {
            "Slots": [slot("Input", "Input"), slot("Output", "Output")],
            "ImageAttachments": [image("Half", "This.Input", 0.5, FormatSource=ref("This.Input"))],
            "Connections": links(Output="This.Half"),
        },
        "Show": {"Slots": [slot("Input", "Input"), slot("Output", "Output", "RenderTarget")]},
    }


class Importing(CommandTest):
    def load(self, folder, pipeline, *options):
        remark = self.fgsim("import", "o3de", folder, "--pipeline", pipeline, "-o", "frame.yaml", *options).stderr
        self.assertIn(f"with {self.read('frame.yaml').count('# Assumed:')} assumption", remark)
        [self.result] = self.results("frame.yaml")
        frame = yaml.safe_load(self.read("frame.yaml"))
        return frame["resources"], {each["name"]: each for each in frame["passes"]}


class Samples(Importing):
    def setUp(self):
        super().setUp()
        self.templates = sample()

    def save(self, gem="gems/a"):
        (self.folder / gem).mkdir(parents=True, exist_ok=True)
        for name, body in self.templates.items():
            text = json.dumps({"ClassData": {"PassTemplate": {"Name": name, "Note": "a//b", **body}}}, indent="\t")
            self.write(f"{gem}/{name}.pass", '// a "comment\n' + text.replace("{", "{ /* and\nanother */", 1))

    def describe(self, gem, samples):
        settings = {"MultisampleState": {"samples": samples}}
        data = {"Name": "Game", "RootPassTemplate": "Main", "RenderSettings": settings}
        self.write(f"{gem}/Game.azasset", {"ClassName": "RenderPipelineDescriptor", "ClassData": data})

    def imported(self, *options):
        self.save()
        return self.load("gems", "Main", *options)

    def refused(self, *expected, pipeline="Main", folder="gems", options=()):
        result = fgsim("import", "o3de", folder, "--pipeline", pipeline, "-o", "no.yaml", *options, cwd=self.folder)
        self.assertIn(result.returncode, [1, 2], result.stderr)
        for each in expected:
            self.assertIn(each, result.stderr)
        self.assertFalse((self.folder / "no.yaml").exists())

    def test_passes_with_effects_in_code_keep_their_place(self):
        self.templates.update({
            "Build": {"PassClass": "RayTracingAccelerationStructurePass", "Slots": [slot("Tlas", "Output")]},
            "Blend": {"PassClass": "BlendColorGradingLutsPass"},
            "Probes": {"PassClass": "DiffuseProbeGridPreparePass"},
            "Save": {"Slots": [slot("Input", "Input")]}})
        self.templates["Show"]["PassClass"] = "LookModificationCompositePass"
        draw, post, show = self.templates["Main"]["PassRequests"]
        self.templates["Main"]["PassRequests"] = [
            request("Build", "Build"), draw, request("Probes", "Probes"), request("Save", "Save", Input="Draw.Color"),
            post, request("Blend", "Blend"), show]
        passes = self.imported()[1]
        self.assertEqual([name for name, each in passes.items() if each.get("pinned")], ["Build", "Probes", "Save"])
        self.assertEqual(self.result["engine"], "O3DE")
        for order in ("levels", "memory", "time"):
            ran = [each["name"] for each in sorted(self.results("frame.yaml", "--order", order)[0]["passes"],
                                                   key=lambda each: each["start_us"])]
            self.assertEqual((ran[:4], ran[-1]), (["Build", "Draw", "Probes", "Save"], "Show"))
        self.assertEqual(passes["Blend"]["writes"], ["Blend.BlendedLut"])
        self.assertIn("Blend.BlendedLut", passes["Show"]["reads"])

    def test_connections_sizes_formats_and_scopes(self):
        resources, passes = self.imported("--size", "101x50")
        self.assertEqual(resources["Blur.Half"], {"format": "r11g11b10_float", "size": [51, 25]})
        self.assertEqual(resources["PipelineOutput"]["export"], "present")
        self.assertEqual(list(passes), ["Draw", "Blur", "Show"])
        self.assertEqual(passes["Draw"]["writes"][1], {"resource": "Draw.Z", "load": "clear", "store": "dont_care"})
        self.assertEqual(
            passes["Blur"],
            {"name": "Blur", "scope": "Post", "type": "compute", "reads": ["Draw.Lit"], "writes": ["Blur.Half"]},
        )
        self.assertEqual(passes["Show"], {"name": "Show", "reads": ["Blur.Half"], "writes": ["PipelineOutput"]})

    def test_a_disabled_parent_passes_its_input_on(self):
        self.templates["Main"]["PassRequests"][1]["Enabled"] = False
        _, passes = self.imported()
        self.assertEqual((passes["Blur"]["enabled"], passes["Blur"]["writes"]), (False, ["Blur.Half"]))
        self.assertEqual(passes["Show"]["reads"], ["Draw.Lit"])

    def test_order_queue_and_unconnected_slot(self):
        self.templates["Main"]["PassRequests"][2]["ExecuteAfter"] = ["Post"]
        self.templates["Blur"]["PassData"] = {"UseAsyncCompute": True}
        self.templates["Blur"]["Slots"].append(slot("Weights", "Input"))
        resources, passes = self.imported()
        self.assertEqual((passes["Show"]["after"], passes["Blur"]["queue"]), (["Blur"], "compute"))
        self.assertIn("Blur.Weights", passes["Blur"]["reads"])
        self.assertIn("import", resources["Blur.Weights"])

    def test_taa_swaps_its_history_unless_a_pass_copies_it(self):
        like = {"Lifetime": "Imported", "FormatSource": ref("This.Input")}
        self.templates["Blur"] = {
            "PassClass": "TaaPass",
            "Slots": [slot("Input", "Input"), slot("LastFrameAccumulation", "Input"), slot("OutputColor", "Output")],
            "ImageAttachments": [image(f"Accumulation{n}", "This.Input", **like) for n in (1, 2)],
        }
        self.templates["Post"]["Connections"] = links(Output="Blur.OutputColor")
        _, passes = self.imported()
        self.assertIn({"resource": "Blur.Accumulation1", "previous": True}, passes["Blur"]["reads"])
        self.templates["Post"]["PassRequests"].append(
            request("Keep", "CopyPassTemplate", Input="Blur.OutputColor", Output="Blur.LastFrameAccumulation")
        )
        _, passes = self.imported()
        self.assertIn("Blur.Accumulation1", passes["Blur"]["reads"])
        self.assertEqual((passes["Keep"]["type"], passes["Keep"]["writes"]), ("copy", ["Blur.Accumulation1"]))

    def test_a_resolve_runs_only_with_several_samples(self):
        for each in self.templates["Draw"]["ImageAttachments"]:
            each["MultisampleSource"] = {"Pass": "Pipeline"}
        self.templates["Blur"].update(
            PassClass="MSAAResolvePass",
            Slots=[slot("Input", "Input", "RenderTarget"), slot("Output", "Output", "Resolve")],
            ImageAttachments=[image("Half", "This.Input", FormatSource=ref("This.Input"))],
            FallbackConnections=[{"Input": "Input", "Output": "Output"}],
        )
        self.assertEqual(self.imported()[1]["Show"]["reads"], ["Draw.Lit"])
        self.describe("gems/a", 4)
        resources, passes = self.imported()
        self.assertEqual(resources["Draw.Lit"]["samples"], 4)
        self.assertEqual(passes["Blur"]["writes"], [{"resource": "Blur.Half", "as": "resolve_dst"}])

    def test_two_gems_with_the_same_names(self):
        self.save()
        self.templates["Post"]["PassRequests"][0]["Name"] = "Other"
        self.templates["Post"]["Connections"] = links(Output="Other.Output")
        self.save("gems/b")
        self.refused("a/Main.pass", "b/Main.pass")
        self.assertIn("Blur", self.load("gems", "a/Main.pass")[1])
        self.describe("gems/b", 1)
        for name in ["Main", "Game"]:
            self.assertIn("Other", self.load("gems", name)[1])

    def test_broken_templates(self):
        for name, key, value, *expected in [
            ("Post", "PassRequests", [request("Blur", "Blurr")], "template 'Blurr'", "did you mean 'Blur'"),
            ("Post", "PassRequests", [request("Again", "Main")], "'Main' -> 'Post' -> 'Main'"),
            ("Post", "PassRequests", [request("Blur", "Blur")] * 2, "two passes"),
            ("Post", "PassRequests", [request("Blur", "Blur", enabled=[])], "'Enabled'"),
            ("Post", "PassRequests", [{"Name": "Blur"}], "'TemplateName' is missing"),
            ("Post", "Connections", links(Output="Nobody.Output"), "no sibling or child 'Nobody'"),
            ("Post", "Connections", links(Outptu="Blur.Output"), "did you mean 'Output'"),
            ("Post", "Connections", links(Output="PipelineGlobal.Windo"), "did you mean 'Window'"),
            ("Post", "Connections", [{"LocalSlot": "Output"}], "'AttachmentRef'"),
            ("Blur", "Connections", links(Output="Parent.Output"), "form a cycle"),
            ("Blur", "Slots", 3, "'Slots' must be a list"),
            ("Blur", "Slots", [slot("Input", "Sideways")], "Sideways"),
            ("Blur", "ImageAttachments", [image("Half", "This.Output")], "comes from itself"),
            ("Blur", "ImageAttachments", [image("Half", "This.Input", "big")], "'WidthMultiplier'"),
            ("Blur", "ImageAttachments", [image("Half", "This.Input", 1e30)], "texels"),
            ("Blur", "ImageAttachments", [image("Half", "This.Input", ImageDescriptor={"Format": "R9"})], "R9"),
        ]:
            with self.subTest(expected):
                self.templates = sample()
                self.templates[name][key] = value
                self.save()
                self.refused(f"{name}.pass:", *expected)

    def test_requests_that_multiply_stop_at_a_limit(self):
        self.templates = {f"T{n}": {"PassRequests": [request(x, f"T{n + 1}") for x in "ab"]} for n in range(40)}
        self.templates["T40"] = {}
        self.save()
        self.refused("more than 20000 passes", pipeline="T0")

    def test_broken_files_and_arguments(self):
        self.save()
        self.refused("did you mean 'Main'", pipeline="Mian")
        self.refused("nowhere", "cannot list", folder="nowhere")
        self.refused("--size", options=["--size", "1920"])
        for text in ['{"ClassData": {"PassTemplate": ', "[]", "", '{"ClassData": 1}']:
            self.write("gems/a/Blur.pass", text)
            self.refused("Blur.pass")


@unittest.skipUnless(os.environ.get("FGSIM_DATA"), "FGSIM_DATA is not set")
class PublishedPipelines(Importing):
    def test_each_checks_from_every_folder(self):
        top = Path(os.environ["FGSIM_DATA"], "o3de").resolve()
        for folder, pipeline, leaves, disabled, live in [
            (".", "MainPipeline", 97, 19, 77),
            ("Gems/Atom", "MainPipeline", 97, 19, 77),
            ("Gems", "LowEndPipelineTemplate", 36, 2, 33),
            ("Gems/Atom", "MobilePipelineTemplate", 27, 5, 22),
            ("Gems/Atom", "MultiViewPipelineTemplate", 10, 1, 9),
        ]:
            with self.subTest(pipeline):
                passes = self.load(top / folder, pipeline)[1].values()
                self.assertEqual((len(passes), sum("enabled" in each for each in passes)), (leaves, disabled))
                self.assertEqual(self.result["summary"]["passes"], live)
                self.assertEqual([p["name"] for p in passes if "side_effect" in p or "pinned" in p],
                                 ["RayTracingAccelerationStructurePass"] if pipeline == "MainPipeline" else [])
