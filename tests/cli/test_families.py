"""The example frames under all their parameters, and figures worked out by hand."""

import json

from support import ROOT, CommandTest

GRAPHS = ROOT / "graphs"


class Families(CommandTest):
    def live(self, frame, *settings):
        [result] = self.results(GRAPHS / frame, *(f"--set={each}" for each in settings))
        return [each["name"] for each in result["passes"] if not each["culled"]]

    def test_every_combination_checks_clean(self):
        for frame, device, count in [("deferred", "generic", 256), ("triangle", "generic", 256),
                                     ("post-process", "generic", 64), ("ndisplay", "generic", 24),
                                     ("mobile", "generic", 64), ("mobile", "mobile", 64)]:
            with self.subTest(frame=frame, device=device):
                text = self.fgsim("check", "--matrix", "--strict", "--device", device, GRAPHS / f"{frame}.yaml").stdout
                self.assertTrue(text.endswith(f": ok in {count} combinations\n"), text)

    def test_bokeh_is_half_its_input_and_upscale_has_the_size_of_the_view(self):
        drawn = self.fgsim("graph", "--resources", GRAPHS / "post-process.yaml").stdout
        self.assertRegex(drawn, "<Bokeh/Half<.*504x246")  # 1008x492, halved
        self.assertRegex(drawn, "<BackBuffer<.*1344x656")  # 1008x492 is 75% of it

    def test_the_last_enabled_effect_writes_the_back_buffer(self):
        # The back buffer is the only export, so the last live pass is its writer.
        off = []
        for effect, last in [("upscale", "FXAA"), ("fxaa", "Tonemap/Apply"), ("tonemap", "MotionBlur"),
                             ("motion_blur", "Bokeh/Recombine"), ("dof", "Post/Passthrough")]:
            off.append(f"{effect}=false")
            self.assertEqual(self.live("post-process.yaml", *off)[-1], last)

    def test_triangle_adds_one_pass_after_the_tonemapper(self):
        passes = self.live("deferred.yaml")
        passes.insert(passes.index("Tonemap") + 1, "Triangle")
        self.assertEqual(self.live("triangle.yaml"), passes)

    def test_the_traffic_that_merging_saves(self):
        [result] = self.results("--device", "mobile", GRAPHS / "mobile.yaml")
        traffic = result["traffic"]
        full, half = 1280 * 720, 640 * 360
        stored = (1024 * 1024 * 2  # shadows
                  + half * 2  # custom depth
                  + full * 4 + half  # prepass and occlusion
                  + full * 4  # resolved color
                  + 2 * 320 * 180 * 4  # bloom
                  + full * 4)  # back buffer
        self.assertEqual((traffic["load_bytes"], traffic["store_bytes"]), (0, stored))
        # Unmerged, each of these would be stored by one pass and loaded by the next.
        handed_on = (full * 4 * (4 + 4)  # four samples of color and depth, to translucency
                     + half * (2 + 1 + 4)  # the custom targets, to the second view
                     + full * 4)  # the back buffer, to the UI
        self.assertEqual(traffic["unmerged_bytes"] - stored, 2 * handed_on)

    def test_the_plan_by_hand_is_valid_but_wasteful(self):
        [result] = json.loads(self.fgsim("verify", "--format", "json", GRAPHS / "ndisplay.yaml",
                                         GRAPHS / "ndisplay-by-hand.plan.yaml").stdout)["results"]
        self.assertEqual({each["code"] for each in result["diagnostics"]}, {"redundant-barrier"})
        by_hand, compiled = result["summary"], result["compiled"]
        # Two around the clear; for each of four views, five around drawing and two copies; two last copies; present.
        self.assertEqual(by_hand["barriers"], 2 + 4 * (5 + 2 * 4) + 2 * 4 + 1)
        self.assertLess(compiled["barriers"], by_hand["barriers"])
        self.assertLess(compiled["frame_us"], by_hand["frame_us"])
        self.assertLess(compiled["heap_bytes"], by_hand["heap_bytes"] + by_hand["unplaced_bytes"])
