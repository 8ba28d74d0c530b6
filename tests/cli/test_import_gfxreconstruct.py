"""`fgsim import gfxreconstruct`, on small captures that are built here. test_import_gfxreconstruct_live.py has real ones."""

import json
import re
from pathlib import Path

import yaml

from captures import Capture, attachment, extent, reference, subresource
from support import ROOT, CommandTest

LISTS = "reads", "writes", "modifies"


def uses_of(entry):
    return [use if isinstance(use, dict) else {"resource": use} for key in LISTS for use in entry.get(key, [])]


def without_assumed(use):
    rest = {key: value for key, value in use.items() if key != "assumed"} if isinstance(use, dict) else {"resource": use}
    return rest["resource"] if len(rest) == 1 else rest


class ImportTest(CommandTest):
    def imported(self, source, *options):
        """The frame, which must check with no error and keep every pass."""
        self.fgsim("import", "gfxreconstruct", source, "-o", "frame.yaml", *options)
        self.assertIn(", 0 culled", self.fgsim("check", "frame.yaml").stdout)
        self.text = self.read("frame.yaml")
        self.comments = " ".join(line.strip()[2:].strip() for line in self.text.splitlines() if line.strip()[:1] == "#")
        frame = yaml.safe_load(self.text)
        self.resources = frame["resources"]
        self.passes = {each.pop("name"): each for each in frame["passes"]}
        # These captures have no shaders, so most uses are assumed.
        self.assumed = {use["resource"] for each in self.passes.values() for use in uses_of(each) if "assumed" in use}
        for each in self.passes.values():
            for key in set(each) & set(LISTS):
                each[key] = [without_assumed(use) for use in each[key]]
        return frame

    def convert(self, capture, *options):
        return self.imported(self.write("app.jsonl", capture.text()), *options)

    def boundary(self, name):
        return self.resources[name].get("import"), self.resources[name].get("export")


def use(resource, state=None, **keys):
    return {"resource": resource, **({"as": state} if state else {}), **keys}


class Rendering(ImportTest):
    def test_subpasses_with_each_kind_of_framebuffer_and_revision(self):
        for revision, imageless in ("", False), ("2", False), ("2KHR", True):
            with self.subTest(revision=revision):
                c = Capture()
                images = [c.image("Albedo", samples=4), c.image("Depth", "D32_SFLOAT", samples=4),
                          c.image("Lit", samples=4), c.swapchain("Screen")]
                c.begin_render_pass([c.view(each) for each in images], ["CLEAR", "CLEAR", "DONT_CARE", "DONT_CARE"], [
                    {"pColorAttachments": [reference(0)], "pDepthStencilAttachment": reference(1)},
                    {"pColorAttachments": [reference(2), reference(2**32 - 1)], "pInputAttachments": [reference(0)],
                     "pResolveAttachments": [reference(3), reference(2**32 - 1)],
                     "pDepthStencilAttachment": reference(1, "DEPTH_STENCIL_READ_ONLY_OPTIMAL")},
                ], revision, imageless)
                c.cmd("NextSubpass" + revision)
                c.cmd("EndRenderPass" + revision)
                c.present()
                self.convert(c)
                self.assertEqual(self.passes, {
                    "Clear Albedo": {"writes": [use("Albedo", load="clear"), use("Depth", load="clear")]},
                    "Draw to Lit": {"reads": [use("Depth", "depth_read"), use("Albedo", "input_attachment")],
                                     "writes": [use("Lit", store="dont_care"), use("Screen", "resolve_dst")]}})
                self.assertEqual(self.boundary("Screen"), (None, "present"))
                self.assertEqual(self.boundary("Lit"), (None, None))

    def test_dynamic_rendering_keeps_aspects_apart_and_a_part_is_a_modify(self):
        c = Capture()
        color, depth = c.view(c.image("Color")), c.view(c.image("Depth", "D24_UNORM_S8_UINT"))
        c.render(color, pDepthAttachment=attachment(depth), pStencilAttachment=attachment(depth))
        c.render(color, lambda: c.cmd("Draw"), pDepthAttachment=attachment(depth), pStencilAttachment=attachment(depth, "LOAD"))
        c.render(color, size=32)
        self.convert(c)
        self.assertEqual([{key: each[key] for key in LISTS if key in each} for each in self.passes.values()][1:], [
            {"writes": [use("Color", load="clear"), use("Depth", aspect="depth", load="clear")],
             "modifies": [use("Depth", aspect="stencil")]},
            {"modifies": ["Color"]}])

    def test_draws_in_a_secondary_buffer_use_what_their_pipeline_reaches(self):
        c = Capture()
        target, texture, stale = (c.view(c.image(name)) for name in ("Target", "Texture", "Stale"))
        mesh, spare, indices, draws, count = (c.buffer(name) for name in ("Mesh", "Spare", "Indices", "Draws", "Count"))
        with c.secondary() as secondary:
            c.bind("GRAPHICS", [("SAMPLED_IMAGE", stale)], index=1)
            c.bind("GRAPHICS", [("COMBINED_IMAGE_SAMPLER", texture)])
            c.cmd("BindVertexBuffers", firstBinding=0, pBuffers=[mesh, spare])
            c.cmd("BindIndexBuffer", buffer=indices)
            c.cmd("DrawIndexedIndirectCount", buffer=draws, countBuffer=count)
        c.render(target, lambda: c.cmd("ExecuteCommands", pCommandBuffers=[secondary]))
        self.convert(c)
        self.assertCountEqual([(use["resource"], use.get("as")) for use in uses_of(self.passes["Draw to Target"])], [
            ("Target", None), ("Texture", None), ("Mesh", "vertex"), ("Indices", "index"), ("Draws", "indirect"), ("Count", "indirect")])

    def test_one_buffer_of_vertices_and_indices_is_read_as_both(self):
        c = Capture()
        mesh = c.buffer("Mesh")
        c.bind("GRAPHICS", [])
        c.cmd("BindVertexBuffers", firstBinding=0, pBuffers=[mesh], pOffsets=[0])
        c.cmd("BindIndexBuffer", buffer=mesh, offset=128, indexType="VK_INDEX_TYPE_UINT16")
        c.render(c.view(c.image("Target")), lambda: c.cmd("DrawIndexed", indexCount=64))
        self.convert(c)
        self.assertEqual({use["as"] for use in self.passes["Draw to Target"]["reads"]}, {"vertex", "index"})

    def test_a_library_gives_only_the_state_of_its_subsets(self):
        def library(subset, writes):
            c.call("CreateGraphicsPipelines", pPipelines=[1000 + subset], pCreateInfos=[{
                "pNext": {"sType": "VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT", "flags": subset},
                "pDepthStencilState": {"depthTestEnable": 1, "depthWriteEnable": writes}}])
            return 1000 + subset

        for writes, key in (0, "reads"), (1, "writes"):
            c = Capture()
            linked = {"sType": "VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR", "pLibraries": [library(4, writes), library(8, 1 - writes)]}
            c.call("CreateGraphicsPipelines", pPipelines=[2000], pCreateInfos=[{"pNext": linked}])
            c.cmd("BindPipeline", pipelineBindPoint="VK_PIPELINE_BIND_POINT_GRAPHICS", pipeline=2000)
            depth = attachment(c.view(c.image("Depth", "D32_SFLOAT")), "LOAD")
            c.render(c.view(c.image("Color")), lambda: c.cmd("Draw"), pDepthAttachment=depth)
            self.convert(c)
            self.assertIn("Depth", [each["resource"] for each in uses_of({key: self.passes["Draw to Color"].get(key, [])})])

    def test_labels_name_passes_and_scopes(self):
        c = Capture()
        name = 'a: ${b} "nan" #\n'
        target = c.view(c.image(name))
        for label in "Post", name:
            c.cmd("BeginDebugUtilsLabelEXT", pLabelInfo={"pLabelName": label})
        c.render(target)
        c.submit("2")
        c.cmd("EndDebugUtilsLabelEXT")
        c.render(target, size=8)
        self.convert(c)
        self.assertEqual([each.get("scope") for each in self.passes.values()], ["Post", None])
        self.assertIn("Post", self.passes)
        self.assertIn('a: ${b} \\"nan\\" #', json.dumps(self.results("frame.yaml")))

    def test_bare_nan_and_inf(self):
        c = Capture()
        c.render(c.view(c.image("nan -inf")), clear="FLOATS")
        self.imported(self.write("app.jsonl", c.text().replace('"FLOATS"', "[-nan, nan, inf, -inf]")))
        self.assertEqual(list(self.resources), ["nan -inf"])


class ComputeAndTransfers(ImportTest):
    def test_storage_is_modified_unless_its_contents_were_discarded(self):
        for pushed in False, True:
            with self.subTest(pushed=pushed):
                c = Capture()
                image, counters, constants = c.image("Pyramid", mips=2), c.buffer("Counters"), c.buffer("Constants")
                c.discard(image, mip=1)
                c.bind("COMPUTE", [("SAMPLED_IMAGE", c.view(image)), ("STORAGE_IMAGE", c.view(image, mip=1)),
                                   ("STORAGE_BUFFER", counters), ("UNIFORM_BUFFER_DYNAMIC", constants)], pushed=pushed)
                c.cmd("Dispatch")
                self.convert(c)
                self.assertEqual(self.passes, {"Dispatch to Pyramid mip 1 and 1 more": {
                    "type": "compute", "reads": [use("Pyramid", mip=0), use("Constants", "uniform")],
                    "writes": [use("Pyramid", mip=1)], "modifies": ["Counters"]}})
                self.assertEqual(self.assumed, {"Pyramid", "Counters", "Constants"})

    def test_a_push_with_a_template_takes_its_set_from_the_template(self):
        """Version 0.9.18 writes neither the set nor the data."""
        c = Capture()
        c.cmd("FillBuffer", dstBuffer=c.buffer("Counters"), dstOffset=0, size=256)
        c.bind("COMPUTE", [("UNIFORM_BUFFER", None), ("STORAGE_BUFFER", None)], pushed=True)
        c.cmd("PushDescriptorSetWithTemplateKHR", layout=c.layout, pData={"pBufferInfo": None},
              descriptorUpdateTemplate=c.template("COMPUTE", "UNIFORM_BUFFER", "STORAGE_BUFFER"))
        c.cmd("Dispatch")
        self.convert(c)
        self.assertEqual(list(self.passes.values())[1]["modifies"], ["Counters"])
        self.assertIn("keep the .gfxr file beside", self.comments)

    def test_transfers(self):
        c = Capture()
        many, one, copy = c.image("Many", samples=4), c.image("One", mips=2), c.image("Copy")
        filled, back = c.buffer("Filled"), c.buffer("Back", 64 * 64 * 4, mapped=True)
        whole = {"srcSubresource": subresource(), "dstSubresource": subresource(), "extent": extent(64)}
        corners = [{"x": 0, "y": 32, "z": 0}, {"x": 32, "y": 0, "z": 1}]
        c.cmd("ClearColorImage", image=many, pRanges=[subresource(ranged=True)])
        c.cmd("ResolveImage", srcImage=many, dstImage=one, pRegions=[whole])
        c.cmd("BlitImage2", pBlitImageInfo={"srcImage": one, "dstImage": one, "pRegions": [
            {"srcSubresource": subresource(), "dstSubresource": subresource(1), "dstOffsets": corners}]})
        c.cmd("CopyImage", srcImage=one, dstImage=copy,
              pRegions=[{**whole, "srcSubresource": subresource(1), "extent": extent(32)}])
        c.cmd("CopyImageToBuffer", srcImage=copy, dstBuffer=back,
              pRegions=[{"imageSubresource": subresource(), "imageExtent": extent(64)}])
        c.cmd("FillBuffer", dstBuffer=filled, dstOffset=0, size=2**64 - 1)
        c.cmd("CopyBuffer", srcBuffer=filled, dstBuffer=back, pRegions=[{"size": 16}])
        self.convert(c)
        self.assertEqual({each.pop("type") for each in self.passes.values()}, {"copy"})
        self.assertEqual(self.passes, {
            "Clear Many": {"writes": [use("Many", stages="clear")]},
            "Resolve to One": {"reads": [use("Many", "resolve_src")], "writes": [use("One", "resolve_dst", mip=0)]},
            "Blit to One mip 1": {"reads": [use("One", mip=0, stages="blit")], "writes": [use("One", mip=1, stages="blit")]},
            "Copy to Copy": {"reads": [use("One", mip=1)], "writes": ["Copy"]},
            "Copy to Back": {"reads": ["Copy"], "writes": ["Back"]},
            "Fill Filled": {"writes": [use("Filled", stages="clear")]},
            "Copy to Back (2)": {"reads": [use("Filled", offset=0, bytes=16)], "writes": [use("Back", offset=0, bytes=16)]}})
        self.assertEqual(self.boundary("Back"), (None, "host_read"))

    def test_what_is_not_understood_is_named(self):
        c = Capture()
        c.render(c.view(c.image("Color")))
        c.cmd("BuildAccelerationStructuresKHR")
        c.cmd("Dispatch")
        c.cmd("BindDescriptorBuffersEXT")
        c.cmd("Dispatch")
        self.convert(c)
        self.assertIn("vkCmdBuildAccelerationStructures", self.comments)
        self.assertEqual([name for name, each in self.passes.items() if each.get("pinned")], ["Dispatch"])


class Versions(ImportTest):
    """The forms that version 1.0 writes. The third pass samples only what the first one drew."""

    def scene(self, rebind=lambda capture, descriptor_set, shadow: None):
        c = Capture()
        shadow, unrelated, color = (c.view(c.image(name)) for name in ("Shadow", "Unrelated", "Color"))
        c.render(shadow)
        c.render(unrelated)
        rebind(c, c.bind("GRAPHICS", [("SAMPLED_IMAGE", shadow)]), shadow)
        c.render(color, lambda: c.cmd("Draw"))
        return c

    def reads(self, text):
        self.imported(self.write("app.json", text))
        return [each["resource"] for each in uses_of({"reads": self.passes["Draw to Color"]["reads"]})]

    def test_one_list_in_place_of_lines(self):
        entries = [json.loads(line) for line in self.scene().text().replace("vkFunc", "function").splitlines()]
        entries.insert(1, {"annotation": {"data": '}{ \\" ]\\'}})
        for indent in None, 2:
            with self.subTest(indent=indent):
                self.assertEqual(self.reads(json.dumps(entries, indent=indent)), ["Shadow"])
        self.write("cut.json", json.dumps(entries, indent=2)[:-40])
        self.assertRegex(self.fgsim("import", "gfxreconstruct", "cut.json", code=1).stderr, r"cut.json:\d+: .*cut short")

    def test_flags_as_hexadecimal_text_and_as_names(self):
        def forget(c, descriptor_set, _):
            c.call("UpdateDescriptorSetWithTemplate", descriptorSet=descriptor_set,
                   descriptorUpdateTemplate=c.template("GRAPHICS", "SAMPLED_IMAGE"))

        # Without the template's data, the pass may read every image whose usage has SAMPLED.
        text = self.scene(forget).text()
        for target, sampled in [("0x00000010", "0x00000014"),
                                ("VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT", "VK_IMAGE_USAGE_SAMPLED_BIT|VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT")]:
            with self.subTest(sampled):
                changed = text.replace('"usage": 23', f'"usage": "{sampled}"', 1).replace('"usage": 23', f'"usage": "{target}"')
                self.assertEqual(self.reads(changed), ["Shadow"])
        self.assertEqual(self.reads(text), ["Shadow", "Unrelated"])

    def test_the_data_of_a_template(self):
        def update(c, _, shadow):
            c.call("UpdateDescriptorSetWithTemplate", descriptorSet=c.bind("GRAPHICS", [("SAMPLED_IMAGE", None)]),
                   descriptorUpdateTemplate=c.template("GRAPHICS", "SAMPLED_IMAGE"),
                   pData={"imageInfos": [{"imageView": shadow, "imageLayout": 5}], "bufferInfos": []})

        self.assertEqual(self.reads(self.scene(update).text()), ["Shadow"])

    def test_arguments_in_an_info_structure(self):
        def bind(c, descriptor_set, _):
            c.bind("GRAPHICS", [("SAMPLED_IMAGE", None)])
            c.cmd("BindDescriptorSets2", pBindDescriptorSetsInfo={
                "stageFlags": "0x00000010", "layout": c.layout, "firstSet": 0, "pDescriptorSets": [descriptor_set]})

        self.assertEqual(self.reads(self.scene(bind).text()), ["Shadow"])

    def test_descriptor_buffers_keep_the_dependency_and_are_named(self):
        def bind(c, *_):
            c.cmd("SetDescriptorBufferOffsets2EXT", pSetDescriptorBufferOffsetsInfo={"stageFlags": "0x00000010"})

        self.assertIn("Shadow", self.reads(self.scene(bind).text()))
        self.assertIn("Assumed: vkCmdSetDescriptorBufferOffsets2EXT", self.comments)

    def test_the_constants_are_those_of_the_registry(self):
        registry = Path("/usr/include/vulkan/vulkan_core.h")
        if not registry.exists():
            self.skipTest("needs the Vulkan headers")
        values = re.findall(r"VK_(\w+?)(?:_BIT)?(?:_KHR|_EXT)? = (0x[0-9A-F]+|\d+),", registry.read_text("utf-8"))
        table = re.findall(r'{"(\w+)", (\d+)}', (ROOT / "src/import/gfxreconstruct/vulkan_constants.hpp").read_text("utf-8"))
        self.assertGreater(len(table), 100)
        self.assertEqual({(name, int(value)) for name, value in table} - {(name, int(value, 0)) for name, value in values}, set())


def temporal_capture():
    """Three frames, each of which reads what the one before wrote."""
    c = Capture()
    screen, history = c.swapchain("Screen"), [c.image("Even", measured=20480), c.image("Odd", measured=20480)]
    for number in 1, 2, 3:
        c.discard(history[number % 2])
        for source, target in (history[1 - number % 2], history[number % 2]), (history[number % 2], screen):
            c.bind("GRAPHICS", [("SAMPLED_IMAGE", c.view(source))])
            c.render(c.view(target), lambda: c.cmd("Draw"))
        c.present()
    return c


class Frames(ImportTest):
    def test_two_images_that_take_turns_are_one_history_resource(self):
        self.convert(temporal_capture())
        (history,) = [each for each in self.resources.values() if each.get("history")]
        self.assertEqual(history["bytes"], "20KiB")
        self.assertTrue(next(iter(self.passes.values()))["reads"][0]["previous"])

    def test_frames_that_load_are_passed_over(self):
        c = Capture()
        screen = c.view(c.swapchain("Screen"))
        for number in range(12):
            for upload in range(30 + number if number < 4 else 0):
                c.cmd("FillBuffer", dstBuffer=c.buffer(f"Mesh {number} {upload}"), dstOffset=0, size=256)
            c.render(screen)
            c.present()
        self.convert(c)
        self.assertEqual(list(self.passes), ["Clear Screen"])

    def test_a_chosen_frame_from_standard_input(self):
        result = self.fgsim("import", "gfxreconstruct", "-", "--frame", "3", stdin=temporal_capture().text())
        self.assertIn("frame 3 of 3", result.stdout)
        self.assertIn(f"imported with {result.stdout.count('# Assumed:')} assumptions", result.stderr)


class Recording(ImportTest):
    def capture(self, barrier):
        c = Capture()
        first, second = c.buffer("First"), c.buffer("Second")
        c.cmd("FillBuffer", dstBuffer=first, dstOffset=0, size=256)
        barrier(c)
        c.cmd("CopyBuffer", srcBuffer=first, dstBuffer=second, pRegions=[{"size": 256}])
        return c

    def verify(self, barrier, code):
        self.convert(self.capture(barrier), "--recording", "out/recording")
        return self.fgsim("verify", "out/recording/frame.yaml", "out/recording/plan.yaml", code=code)

    def test_barriers_and_events_in_each_form(self):
        def forms(access):
            names = {"srcStageMask": "VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT", "dstStageMask": "VK_PIPELINE_STAGE_2_COPY_BIT|VK_PIPELINE_STAGE_2_BLIT_BIT",
                     "srcAccessMask": "VK_ACCESS_2_TRANSFER_WRITE_BIT" if access else "VK_ACCESS_2_NONE", "dstAccessMask": "VK_ACCESS_2_TRANSFER_READ_BIT"}
            old = {"srcStageMask": 4096, "dstStageMask": "0x00001000", "pMemoryBarriers": [{"srcAccessMask": access, "dstAccessMask": 2048}]}
            new = {"pMemoryBarriers": [names]}
            return [lambda c: c.cmd("PipelineBarrier", **old),
                    lambda c: c.cmd("PipelineBarrier2KHR", pDependencyInfo=new),
                    lambda c: (c.cmd("SetEvent", event=5, stageMask=4096), c.cmd("WaitEvents", pEvents=[5], **old)),
                    lambda c: (c.cmd("SetEvent2", event=5, pDependencyInfo=new), c.cmd("WaitEvents2", pEvents=[5], pDependencyInfos=[new]))]

        for number, (fixed, faulty) in enumerate(zip(forms(4096), forms(0))):
            with self.subTest(number):
                self.verify(fixed, 0)
                result = self.verify(faulty, 1)
                self.assertRegex(result.stdout + result.stderr, r"'First'.*\[hazard\]")

    def verdict(self, capture, code):
        self.convert(capture, "--recording", "out")
        self.fgsim("verify", "out/frame.yaml", "out/plan.yaml", code=code)

    def test_query_results_leave_the_gaps_between_them_alone(self):
        for offset, code in (8, 0), (16, 1):
            c = Capture()
            results = c.buffer("Results")
            for start in 0, offset:
                c.cmd("CopyQueryPoolResults", dstBuffer=results, dstOffset=start, queryCount=4, stride=16, flags=1)
            self.verdict(c, code)

    def test_a_wait_for_the_fence_of_a_present_orders_later_work(self):
        fence = {"sType": "VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT", "pFences": [7]}
        for waits, code in (True, 0), (False, 1):
            c = Capture()
            data = c.buffer("Data")
            for _ in range(2):
                c.cmd("FillBuffer", dstBuffer=data, dstOffset=0, size=256)
                c.submit()
                c.call("ResetFences", pFences=[7])
                c.call("QueuePresentKHR", queue=1, pPresentInfo={"pNext": fence})
                c.call("WaitForFences", pFences=[7] if waits else [])
            self.write("app.jsonl", c.text())
            self.fgsim("import", "gfxreconstruct", "app.jsonl", "--recording", "out", "-o", "frame.yaml")
            self.assertIn("the fence of vkQueuePresentKHR", self.read("frame.yaml"))
            self.fgsim("verify", "out/frame.yaml", "out/plan.yaml", code=code)

    def test_a_present_to_an_outdated_swapchain_ends_a_frame(self):
        c = Capture()
        screen = c.view(c.swapchain("Screen"))
        for _ in range(2):
            c.render(screen)
            c.present()
            c.lines[-1]["vkFunc"]["return"] = "VK_ERROR_OUT_OF_DATE_KHR"
        self.convert(c, "--frame", "2")
        self.assertIn("frame 2 of 2", self.comments)

    def test_a_trimmed_capture_gives_a_frame_but_no_recording(self):
        c = self.capture(lambda c: None)
        c.lines.insert(1, {"state": {"marker_type": "BeginMarker", "frame_number": 100}})
        self.convert(c)
        self.assertIn("trimmed", self.fgsim("import", "gfxreconstruct", "app.jsonl", "--recording", "out", code=1).stderr)

    def test_the_frame_does_not_overwrite_the_recording(self):
        self.write("app.jsonl", self.capture(lambda c: None).text())
        self.fgsim("import", "gfxreconstruct", "app.jsonl", "--recording", ".", "-o", "frame.yaml", code=2)
        self.assertEqual(list(self.files()), ["app.jsonl"])


class BrokenSources(CommandTest):
    def test_each_error_names_the_file_and_the_cause(self):
        good = temporal_capture().text()
        lines = good.splitlines(keepends=True)
        for contents, options, message in [
            ("".join([*lines[:2], "{oops\n", *lines[2:]]), [], r"(?s)(?=.*not valid JSON).*bad.jsonl:3"),
            (good[:-20], [], rf"(?s)(?=.*last line is cut short).*bad.jsonl:{len(lines)}"),
            (b"GFXR\0\0\0\0\xff\n\x01", [], "binary capture"),
            ("", [], "no Vulkan calls"),
            ("[" * 100_000 + "]" * 100_000, [], "not a JSON object"),
            (good, ["--frame", "4"], "no frame 4: the capture has 3 frames"),
            (good, ["--frame", "0"], "frames count from 1"),
            (Capture().text(), [], "submits no render pass"),
            (good.replace('"mipLevels": 1', '"mipLevels": "one"'), [], "'mipLevels' in vkCreateImage must be a whole"),
            (good.replace('"width": 64', '"width": 0'), [], "'width' in vkCreateSwapchainKHR is 0"),
            (good.replace("vkCreateImageView", "vkOther"), [], "that the capture does not create"),
            (good.replace("vkCmdBeginRendering", "vkCmdOther"), [], "(?s)submits no render pass.*not followed: vkCmdOther"),
        ]:
            with self.subTest(message):
                source = self.write("bad.jsonl", contents)
                errors = self.fgsim("import", "gfxreconstruct", source, "-o", "out.yaml", *options, code=1).stderr
                self.assertRegex(errors, message)
                self.assertIn(source, errors)
                self.assertNotIn("out.yaml", self.files())

    def test_a_command_buffer_that_executes_itself(self):
        c = Capture()
        c.cmd("ExecuteCommands", pCommandBuffers=[c.commands])
        self.assertIn("not followed: a secondary command buffer", self.fgsim("import", "gfxreconstruct", "-", stdin=c.text(), code=1).stderr)

    def test_what_cannot_be_read(self):
        for source in "missing.jsonl", ".":
            self.assertIn(f"cannot read '{source}'", self.fgsim("import", "gfxreconstruct", source, code=2).stderr)
