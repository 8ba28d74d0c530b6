"""index.html, in a browser."""

import itertools
import json
import re
import unittest

import browser
from advise_support import OVERLAP
from support import ASYNC_COMPUTE, CLEAN, DEFERRED, ROOT, WITH_WARNING, CommandTest
from test_exact_reports import FRAME as EXACT_FRAME, PLAN as EXACT_PLAN

if not browser.MISSING:
    from selenium.webdriver import ActionChains, Keys

VIEWS = ["timeline", "heap", "grid", "graph"]
SCOPED = """\
resources:
  Depth: {format: d32_float, size: [512, 512]}
  Occlusion: {format: r8_unorm, size: [512, 512]}
  Color: {format: rgba8_unorm, size: [512, 512]}
  Overlay: {format: rgba8_unorm, size: [512, 512]}
  Out: {format: rgba8_unorm, size: [512, 512], export: present}
passes:
  - {name: Prepass, scope: Scene, cost: 1ms, writes: [Depth]}
  - {name: SSAO, scope: Scene/Async, type: compute, queue: compute, cost: 1ms, reads: [Depth], writes: [Occlusion]}
  - {name: Shade, scope: Scenery, cost: 1ms, reads: [Occlusion], writes: [Color]}
  - {name: Debug, cost: 1ms, reads: [Depth], writes: [Overlay]}
  - {name: Tonemap, scope: Post, cost: 1ms, reads: [Color], writes: [Out]}
"""
# Blur overwrites what Shadow read and feeds Light, so only a chain through an order-only edge leads from Shadow to Light.
FLOWS = """\
resources:
  Args: {bytes: 64}
  Map: {bytes: 64}
  Lit: {bytes: 64}
  Out: {bytes: 64, export: common}
passes:
  - {name: Cull, type: compute, writes: [Args]}
  - {name: Shadow, type: compute, reads: [Args], writes: [Map]}
  - {name: Blur, type: compute, writes: [Args]}
  - {name: Light, type: compute, reads: [Map, Args], writes: [Lit]}
  - {name: Post, type: compute, reads: [Lit, Map], writes: [Out]}
"""
THREADED = """\
cpu: {game_thread: %s, render_thread: 1ms, task_threads: 2, rhi_thread: true, frames_in_flight: 2}
passes:
  - {name: Scene, side_effect: true, cost: 3ms, cpu: 1ms}
  - {name: Hud, side_effect: true, cost: 1ms, cpu: 500us}
"""


def chain(count):
    """Each pass reads two earlier ones. Every fifth is on the compute queue."""
    resources = {f"R{n}": {"bytes": 65536 * (1 + n % 7)} for n in range(count)}
    resources[f"R{count - 1}"]["export"] = "common"
    return {"resources": resources,
            "passes": [{"name": f"P{n}", "scope": f"S{n // 50}", "type": "compute", "cost": f"{10 + n % 13}us",
                        "queue": "graphics" if n % 5 else "compute", "writes": [f"R{n}"],
                        "reads": [f"R{n - back}" for back in (1, 9) if n >= back]} for n in range(count)]}


class File(CommandTest):
    def test_it_refers_to_nothing_else(self):
        self.fgsim("report", DEFERRED, "-o", ".")
        self.assertEqual(re.findall(r'\b(?:src|href)="[^"]*"|url\(|@import|https?:', self.read("index.html")), ['href="data:,"'])


@unittest.skipIf(browser.MISSING, browser.MISSING)
class Page(CommandTest):
    @classmethod
    def setUpClass(cls):
        cls.driver = browser.start()
        cls.addClassCleanup(cls.driver.quit)

    def tearDown(self):
        self.assertEqual([entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"], [])

    def open(self, frame, *options, code=0):
        """Without Graphviz's picture, which the page does not need."""
        (self.folder / self.write("dot", "#!/bin/sh\nwhile read -r line; do :; done\necho '<svg/>'\n")).chmod(0o755)
        path = self.write("frame.yaml", frame) if isinstance(frame, (str, dict)) else frame
        self.fgsim("report", path, "-o", "out", *options, code=code, env={"PATH": str(self.folder)})
        browser.load(self.driver, self.folder / "out")

    def script(self, source, *arguments):
        browser.settle(self.driver)
        return self.driver.execute_script(source, *arguments)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return self.script("return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector)

    def selected(self):
        return self.texts("#details h2")[0]

    def details(self):
        return self.texts("#details")[0]

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def drawn(self, view, kind):
        """The rectangle of each item of that kind in sight, by name."""
        return {hit["name"]: hit for hit in self.script("""
            const {left, top} = views[arguments[0]].canvas.getBoundingClientRect();
            return views[arguments[0]].hits.filter(hit => hit.item.kind === arguments[1]).reverse().map(
                ({item, x, y, width, height}) => ({name: item.name, mark: item.mark, x: left + x, y: top + y, width, height}));
            """, view, kind)}

    def boxes(self):
        """The names of the dependency view's boxes, in sight or not."""
        return self.script("return [...views.graph.nodes.keys()].map(item => item.name)")

    def labels(self, view):
        return self.script("return views[arguments[0]].labels", view)

    def hover(self, box):
        actions = ActionChains(self.driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        actions.perform()
        return self.find("#tip").text

    def click(self, view, kind, name):
        box = self.drawn(view, kind)[name]
        actions = ActionChains(self.driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(box["x"] + box["width"] / 2, box["y"] + box["height"] - 4).click()
        actions.perform()

    def pictures(self):
        return self.script("return arguments[0].map(name => views[name].canvas.toDataURL())", VIEWS)

    def assert_all_redrawn(self, before):
        self.assertEqual([view for view, old, new in zip(VIEWS, before, self.pictures()) if old == new], [])

    def test_a_selection_shows_in_every_view(self):
        self.open(SCOPED)
        plain = self.pictures()
        for view, kind, name in [("timeline", "pass", "SSAO"), ("graph", "pass", "Shade"), ("grid", "pass", "Prepass"),
                                 ("heap", "resource", "Depth"), ("grid", "resource", "Color")]:
            with self.subTest(view=view, name=name):
                self.click(view, kind, name)
                self.assertEqual(self.selected(), name)
                self.assert_all_redrawn(plain)
        self.press(Keys.ESCAPE)
        self.assertEqual(self.selected(), "No errors or warnings")

    def test_reasons_are_those_of_explain(self):
        self.open(SCOPED)
        for name in ["SSAO", "Debug", "Depth"]:
            browser.load(self.driver, self.folder / "out", f"#{'resource' if name == 'Depth' else 'pass'}={name}")
            lines = self.fgsim("explain", "frame.yaml", name).stdout.replace("'", "").splitlines()[1:]
            self.assertGreater(len(lines), 1)
            for line in lines:
                self.assertIn(line.strip(), self.details().replace("'", ""))

    def test_barriers_and_waits_say_why(self):
        self.open(SCOPED)
        self.click("grid", "barrier", "Color: color_target \u2192 srv_graphics")
        self.assertRegex(self.details(), r"Why is it here\?.*Tonemap.*Involved")
        self.click("timeline", "wait", "Wait for compute 1")
        self.assertRegex(self.details(), r"Why is it here\?.*SSAO.*Involved")
        self.driver.find_element("link text", "Shade").click()
        self.assertEqual(self.selected(), "Shade")

    def test_each_entry_of_a_pipeline_barrier_is_shown_and_marked(self):
        plan = self.write("plan.yaml", EXACT_PLAN.replace("dst_access: indirect_command_read", "dst_access: index_read"))
        self.open(EXACT_FRAME, "--plan", plan, "--device", "vulkan", code=1)
        barriers = self.drawn("grid", "barrier")
        self.assertEqual([name.split(":")[0] for name, hit in barriers.items() if hit["mark"] == "error"],
                         ["'Args' (128 bytes from offset 256)"])
        self.assertEqual(len(barriers), 3)
        self.assertIn("Update", self.drawn("timeline", "pass"))
        self.click("timeline", "wait", "Wait for host 1")
        self.assertRegex(self.details(), r"Signaled after Update")

    def test_times_and_offsets_are_drawn_to_scale(self):
        self.open(SCOPED, "--device", "ideal", "--no-alias")
        passes, resources = self.drawn("timeline", "pass"), self.drawn("heap", "resource")
        self.assertEqual(sorted(passes, key=lambda name: passes[name]["x"]), ["Prepass", "SSAO", "Shade", "Tonemap"])
        self.assertGreater(passes["SSAO"]["y"], passes["Shade"]["y"])
        self.assertAlmostEqual(resources["Occlusion"]["x"], passes["SSAO"]["x"], delta=1)
        self.assertAlmostEqual(resources["Occlusion"]["width"], 2 * passes["SSAO"]["width"], delta=2)
        self.assertAlmostEqual(resources["Color"]["height"], 4 * resources["Occlusion"]["height"], delta=4)

    def test_search(self):
        self.open(SCOPED)
        plain = self.pictures()
        self.press("/", "de")
        self.assertEqual(self.texts("#results a"), ["Shade", "Debug", "Depth"])
        self.assert_all_redrawn(plain)
        self.press(Keys.ENTER, Keys.ENTER)
        self.assertEqual(self.selected(), "Debug")
        self.press("(")
        self.assertEqual(self.texts("#results"), ["0 matches"])
        self.press(Keys.ESCAPE)
        self.assertFalse(self.find("#results").is_displayed())

    def test_scope_filter(self):
        self.open(SCOPED)
        self.assertEqual(self.texts("#scope option"), ["All scopes", "Post", "Scene", "Scene/Async", "Scenery"])
        self.find("#scope option:nth-child(3)").click()
        self.assertEqual(self.selected(), "Scene")
        self.assertEqual(set(self.drawn("graph", "pass")), {"Prepass", "SSAO"})
        self.assertEqual(set(self.drawn("grid", "resource")), {"Depth", "Occlusion"})
        self.find("#scope option").click()
        self.assertEqual(len(self.drawn("graph", "pass")), 5)

    def test_zoom(self):
        self.open(SCOPED)
        for view, kind, name in [("timeline", "pass", "SSAO"), ("heap", "resource", "Occlusion"), ("grid", "pass", "SSAO"),
                                 ("graph", "pass", "SSAO")]:
            with self.subTest(view=view):
                before = self.drawn(view, kind)[name]["width"]
                self.find(f"#{view} [data-do=in]").click()
                self.assertAlmostEqual(self.drawn(view, kind)[name]["width"], 1.5 * before, delta=2)
                self.find(f"#{view} canvas").send_keys("-")
                self.assertAlmostEqual(self.drawn(view, kind)[name]["width"], before, delta=1)

    def test_keyboard_alone(self):
        self.open(SCOPED)
        for view, keys, name in [("timeline", [Keys.RIGHT] * 2, "Shade"), ("heap", [Keys.RIGHT] * 2, "Occlusion"),
                                 ("grid", [Keys.DOWN, Keys.RIGHT], "Shade"), ("graph", [Keys.UP], "SSAO")]:
            for _ in range(12):
                if self.driver.switch_to.active_element != self.find(f"#{view} canvas"):
                    self.press(Keys.TAB)
            self.press(*keys)
            self.assertEqual(self.selected(), name)
        self.press("e")
        self.assertFalse(self.find("#grid").is_displayed())
        self.press("e", Keys.ENTER, Keys.TAB, Keys.ENTER)
        self.assertEqual(self.selected(), "Shade")

    def test_themes(self):
        browser.prefer(self.driver, "dark")
        self.addCleanup(browser.prefer, self.driver, "light")
        self.open(SCOPED)
        brightness = lambda: int(re.search(r"\d+", self.find("body").value_of_css_property("background-color"))[0])
        self.assertLess(brightness(), 50)
        dark = self.pictures()
        self.find("#theme").click()
        self.assertGreater(brightness(), 200)
        self.assert_all_redrawn(dark)

    def test_names_stay_text(self):
        plain = ["</script><h2>x", "<!--<script>", "say \"hi\" 'twice'", "back\\slash\\", "&amp; $& @DATA@ #%", "影 тень 🙂",
                 "__proto__", '<script src="main.js"></script>']
        names = plain + ["two\nlines", "a\u2028b"]
        frame = {"name": names[0], "resources": {name + "!": {"bytes": 4, "export": "common"} for name in names},
                 "passes": [{"name": name, "scope": name, "type": "compute", "writes": [name + "!"]} for name in names]}
        self.open(json.dumps(frame))
        self.assertEqual(self.texts("h1"), [names[0]])
        drawn = list(self.drawn("timeline", "pass"))[::-1]
        self.assertEqual(drawn[:-2], plain)
        self.assertRegex(" ".join(drawn[-2:]), r"^two\\\w+lines a\\u\S*2028\S*b$")
        for name in drawn:
            self.click("timeline", "pass", name)
            self.assertEqual(self.texts("#details h2"), [name])
            self.assertIn(name + "!", self.texts("#details a"))
            self.driver.refresh()
            self.assertEqual(self.selected(), name)

    def test_a_warning_marks_its_resource(self):
        self.open(WITH_WARNING)
        self.assertEqual(self.texts("#verdict"), ["ok, 1 warning"])
        self.assertEqual([name for name, hit in self.drawn("grid", "resource").items() if hit["mark"]], ["Spare"])
        self.driver.find_element("link text", "warning: unused-resource").click()
        self.assertIn("Spare: {bytes: 64}", self.details())

    def test_a_given_plan_has_its_findings_marked(self):
        self.write("frame.yaml", CLEAN)
        plan = json.loads(self.fgsim("plan", "frame.yaml").stdout)
        [barrier] = [each for each in plan["queues"]["graphics"] if each.get("to") == "srv_graphics"]
        barrier["from"] = "copy_dst"
        self.open(CLEAN, "--plan", self.write("given.json", plan), code=1)
        self.assertFalse(json.loads(self.read("out/report.json"))["results"][0]["ok"])
        self.assertRegex(self.texts("#verdict")[0], "^failed")
        self.assertEqual(self.drawn("grid", "barrier")["Color: copy_dst \u2192 srv_graphics"]["mark"], "error")
        self.assertIsNone(self.drawn("grid", "barrier")["Out: color_target \u2192 present"]["mark"])

    def test_a_deadlocked_plan_is_shown(self):
        self.open(ROOT / "graphs/broken/deadlock.yaml", "--plan", ROOT / "graphs/broken/deadlock.plan.yaml", code=1)
        self.assertEqual(self.texts(".finding > a"), ["error: deadlock"])
        self.assertIn("error", [hit["mark"] for hit in self.drawn("timeline", "wait").values()])

    def test_a_broken_budget_is_shown(self):
        self.open(CLEAN + "budgets: {barriers: 1, waits: 5}\n", code=1)
        self.assertFalse(json.loads(self.read("out/report.json"))["results"][0]["ok"])
        self.assertEqual(self.texts("#metrics .over dt"), ["Barriers"])
        self.assertEqual(self.texts(".finding > a"), ["error: budget"])

    def test_advice_is_that_of_the_command_and_its_names_select(self):
        self.open(OVERLAP.replace("AO]", "SSAO]").replace("  AO:", "  SSAO:"), "--device", "ideal")
        advice = json.loads(self.fgsim("advise", "frame.yaml", "--device", "ideal", "--format", "json").stdout)["advice"]
        cards = self.texts("#advice li")
        self.assertEqual([card.partition(".")[0] for card in cards], [each["id"] for each in advice])
        for card, each in zip(cards, advice):
            self.assertIn(each["message"].replace("'", ""), card.replace("'", ""))
        for fragment in "#pass=SSAO", "#resource=Shadow":
            self.script("arguments[0].scrollIntoView({block: 'center'})", link := self.find(f'#advice a[href="{fragment}"]'))
            link.click()
            self.assertEqual(self.script("return fragmentOf(state.selected)"), fragment)
        self.assertEqual(self.texts("#advice pre"), ["fgsim advise frame.yaml --device ideal --apply ID -o FILE"])

    def test_without_a_search_the_advice_panel_gives_the_command(self):
        self.fgsim("plan", self.write("frame.yaml", OVERLAP), "--device", "vulkan", "-o", "plan.json")
        for frame, options, shown in [(OVERLAP, ["--plan", "plan.json"], "--device vulkan"),
                                      (OVERLAP, ["--effort", "max"], "--effort max"),
                                      (chain(301), ["--no-cull"], "--no-cull")]:
            self.open(frame, *options)
            self.assertEqual((self.texts("#advice li"), self.texts("#advice pre")), ([], [f"fgsim advise frame.yaml {shown}"]))

    def test_everything_can_be_selected(self):
        for frame, *options in [[ASYNC_COMPUTE], [ROOT / "graphs/mobile.yaml", "--device", "mobile"], ["passes: []"]]:
            self.open(frame, *options)
            self.assertEqual(self.script("""
                return [...itemsByKind.values()].flat().filter(item => {
                    state.select(item);
                    for (const view of Object.values(views)) view.paint();
                    return document.querySelector("#details h2").textContent !== item.name;
                }).length"""), 0)

    def test_a_box_opens_and_closes_by_mouse_and_by_key(self):
        self.open(DEFERRED)
        start = self.boxes()
        overview = re.sub(r"<[^>]*>|\s", "", self.read("out/overview.svg"))
        titles = self.script("return currentBoxes().map(box => box.title)")
        self.assertEqual([title for title in titles if title.replace(" ", "") not in overview], [])
        self.assertLessEqual({"HZB x8", "VisualizeBuffers"}, set(start))
        self.find("#graph [data-do=expand]").click()
        self.click("graph", "group", "HZB x8")
        opened = self.boxes()
        self.assertEqual((set(opened) - set(start), set(start) - set(opened)), ({f"HZB{n}" for n in range(8)}, {"HZB x8"}))
        self.click("graph", "group", "HZB x8")
        self.assertEqual(self.boxes(), start)
        self.press("o", Keys.DOWN)
        self.assertEqual((self.boxes(), self.selected()), (opened, "HZB0"))
        self.press("c")
        self.assertEqual((self.boxes(), self.selected()), (start, "HZB x8"))

    def test_nested_pairs_of_neighbors_open_at_once(self):
        frame = chain(200)
        for index, each in enumerate(frame["passes"]):
            each.update(name=f"Step{chr(65 + index // 26)}{chr(97 + index % 26)}x", queue="graphics")
            del each["scope"]
        self.open(frame)
        start = self.boxes()
        count = self.script("""
            state.select(currentBoxes().reduce((a, b) => passesOf(a).length < passesOf(b).length ? b : a));
            return passesOf(state.selected).length""")
        self.assertGreater(count, 3)
        self.find("#graph canvas").send_keys("o")
        self.assertEqual(len(self.boxes()), len(start) - 1 + count)
        self.press(Keys.DOWN, "c")
        self.assertEqual(self.boxes(), start)

    def test_a_search_or_a_selection_reveals_a_hidden_pass(self):
        self.open(DEFERRED)
        start = self.boxes()
        self.press("/", "hzb5")
        self.assertIn("HZB5", self.drawn("graph", "pass"))
        self.press(Keys.ESCAPE)
        self.assertEqual(self.boxes(), start)
        self.click("timeline", "pass", "SSAO/Trace")
        self.assertIn("SSAO/Trace", self.drawn("graph", "pass"))

    def test_boxes_show_the_costs_of_the_overview(self):
        self.open(DEFERRED)
        self.find("#graph [data-do=expand]").click()
        overview = set(re.findall(r">(~?[\d.]+ [mu]s)[,<]", self.read("out/overview.svg")))
        shown = {found[0] for text in self.labels("graph") if (found := re.search(r"~?[\d.]+ [mu]s$", text))}
        self.assertGreater(len(shown), 5)
        self.assertEqual(shown - overview, set())
        self.press("/", "SSAO/Trace", Keys.ENTER)
        cost, time = re.search(r"Cost([\d.]+) usTime.*?\(([\d.]+) us\)", self.details()).groups()
        self.assertLess(float(cost), float(time))

    def assert_arrows_are_apart(self):
        """Each line is a rectangle with no width or no height, and a net is the arrows of one source and kind."""
        boxes, routes = self.script("""
            return [[...views.graph.nodes.values()].map(({item, x, y}) => [item.name, [x, y, x + cell.width, y + cell.height]]),
                    views.graph.routes().map(({arrow, points}) => [arrow.from.item.name, arrow.to.item.name, isOrderOnly(arrow), points])]""")
        common = lambda a, b: [min(a[axis + 2], b[axis + 2]) - max(a[axis], b[axis]) for axis in (0, 1)]
        lines = []
        for source, target, dashed, points in routes:
            for at, ((x0, y0), (x1, y1)) in enumerate(zip(points, points[1:])):
                self.assertTrue(x0 == x1 or y0 == y1)
                line = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
                lines.append(((source, dashed), line))
                ends = {source} if at == 0 else set()
                ends |= {target} if at == len(points) - 2 else set()
                # The space above a box is for its arrowheads.
                near = {name for name, (left, top, right, bottom) in boxes if min(common(line, (left - 4, top - 8, right + 4, bottom + 3))) >= 0}
                self.assertEqual(near, ends)
        self.assertGreater(len(lines), len(boxes))
        self.assertEqual([(a, b) for (a, one), (b, other) in itertools.combinations(lines, 2)
                          if a != b and min(shared := common(one, other)) > -1 and max(shared) > 0], [])

    def test_arrows_keep_clear_of_other_boxes_and_of_each_other(self):
        for frame, name in [(FLOWS, "Post"), (chain(30), "P20"), (DEFERRED, "BasePass"), (DEFERRED, "VisualizeBuffers")]:
            with self.subTest(name=name):
                self.open(frame)
                self.assert_arrows_are_apart()
                self.find("#graph [data-do=expand]").click()
                self.press("/", name, Keys.ENTER)
                self.assert_arrows_are_apart()

    def test_a_scope_of_one_pass_is_that_pass(self):
        self.open(SCOPED)
        # The overview may collapse any scope, so the page is given one in which all are collapsed.
        page, count = re.subn(r'("path":"[^"]+","collapsed":)\w+', r"\1true", self.read("out/index.html"))
        self.assertGreater(count, 1)
        self.write("out/index.html", page)
        browser.load(self.driver, self.folder / "out")
        self.assertEqual(self.script("return currentBoxes().filter(box => box.collapsed).map(box => passesOf(box).length)"), [2])
        self.click("graph", "pass", "Tonemap")
        self.press("c")
        self.assertIn("Tonemap", self.boxes())

    def test_every_lane_and_the_whole_grid_start_in_the_window(self):
        self.open(DEFERRED)
        self.addCleanup(browser.resize, self.driver)
        for width, height in [(1600, 1000), (1366, 700), (1280, 600)]:
            with self.subTest(width=width):
                browser.resize(self.driver, width, height)
                browser.load(self.driver, self.folder / "out")
                self.assertLessEqual({"graphics", "compute", "copy", "culled", "DepthPrepass"}, set(self.labels("graph")))
                self.assertGreater(self.script("return views.graph.x.end - views.graph.x.extent"), -1)
                rows = self.drawn("grid", "resource").values()
                self.assertEqual(len(rows), self.script("return resources.length"))
                self.assertLessEqual(max(row["y"] + row["height"] for row in rows), height)

    def test_only_data_implies_data(self):
        self.open(FLOWS)
        self.find("#graph [data-do=expand]").click()
        arrows = lambda: {name: hit for name, hit in self.drawn("graph", "note").items() if "\u2192" in name}
        self.assertEqual({name.replace(" \u2192", "") for name in arrows()},
                         {"Cull Shadow", "Shadow Blur", "Shadow Light", "Blur Light", "Light Post"})
        self.assertLessEqual({"Args", "Map", "Lit"}, set(self.labels("graph")))
        self.assertEqual(self.hover(arrows()["Light \u2192 Post"]), "Light \u2192 Post\nLit")
        self.click("graph", "pass", "Post")
        self.assertIn("Shadow \u2192 Post", arrows())

    def test_arrows_are_reduced_across_thousands_of_boxes(self):
        self.open("passes: []")
        self.assertEqual(self.script("""
            const arrow = (from, to) => ({from: {index: from}, to: {index: to}});
            const arrows = [...Array.from({length: 4998}, (_, at) => arrow(at, at + 1)), arrow(3, 4000), arrow(2047, 2049), arrow(2100, 4500), arrow(7, 4999)];
            return [...impliedAmong(arrows, 5000)].map(({from}) => from.index).sort((a, b) => a - b)"""), [3, 2047, 2100])

    def test_the_grid_starts_with_the_whole_frame(self):
        self.open(DEFERRED)
        counts = self.script("return [running.length + absent.length, resources.length]")
        self.assertEqual([len(self.drawn("grid", kind)) for kind in ("pass", "resource")], counts)
        self.assertLessEqual({"BasePass", "Cascades"}, set(self.labels("grid")))

    def test_a_label_is_whole_or_hidden(self):
        name = "ShadowCascadeOfTheSunAtAGreatDistance"
        self.open(SCOPED.replace("Shade, scope: Scenery, cost: 1ms", f"{name}, cost: 100us"))
        self.assertEqual([text for view in VIEWS for text in self.labels(view) if "\u2026" in text], [])
        self.assertIn("Prepass", self.labels("timeline"))
        self.assertEqual([text for text in self.labels("timeline") if "Sha" in text], [])
        self.assertIn(name, self.hover(self.drawn("timeline", "pass")[name]))

    def test_a_box_whose_title_is_too_long_still_has_a_name(self):
        self.open(SCOPED.replace("scope: Scene,", f"scope: {'W' * 40},").replace("Scene/Async", "W" * 40))
        self.press("/", "Prepass", Keys.ENTER)
        self.find("#graph canvas").send_keys("c")
        self.assertIn("Prepass + 1 more", " ".join(self.labels("graph")))

    def test_a_color_has_one_meaning(self):
        self.open(SCOPED)
        color_at = lambda view, name: self.script("""
            const {canvas, hits} = views[arguments[0]];
            const {x, y, height} = hits.find(hit => hit.item.name === arguments[1]);
            return [...canvas.getContext("2d").getImageData(x + 1, y + height / 2, 1, 1).data.slice(0, 3)]""", view, name)
        diagram = self.fgsim("graph", "frame.yaml").stdout
        for theme in "light", "dark":
            for name in "Prepass", "SSAO":
                self.assertEqual(color_at("timeline", name), color_at("graph", name))
                if theme == "light":
                    self.assertRegex(diagram, name + ".*#" + bytes(color_at("timeline", name)).hex())
            meanings = self.script("""
                const style = getComputedStyle(document.body);
                return arguments[0].map(name => style.getPropertyValue(`--${name}`))""",
                "graphics compute copy host texture buffer sync limiting accent warning error".split())
            self.assertEqual(len(set(meanings) - {""}), 11)
            self.find("#theme").click()

    def test_the_threads_show_one_interval_of_the_steady_state(self):
        self.open(SCOPED)
        self.assertNotIn("Steady state", self.labels("timeline"))
        self.open(THREADED % "2ms", "--device", "ideal")
        scene, work = self.drawn("timeline", "pass")["Scene"], self.drawn("timeline", "note")
        self.assertLessEqual({"game", "render", "2 tasks", "RHI", "a frame every 4 ms", "GPU, frame N", "record Scene"},
                             {*self.labels("timeline"), *work})
        self.assertAlmostEqual(work["record Scene"]["width"], scene["width"] / 3, delta=2)
        self.assertIn("frame N+1", self.hover(work["record Scene"]))
        self.click("timeline", "note", "record Scene")
        self.assertEqual(self.selected(), "Scene")

        self.open(THREADED % "40ms", "--device", "ideal")
        self.assertIn("a frame every 40 ms, on its own scale", self.labels("timeline"))
        self.assertAlmostEqual(self.drawn("timeline", "pass")["Scene"]["width"], scene["width"], delta=1)
        self.assertAlmostEqual(self.drawn("timeline", "note")["GPU"]["width"], scene["width"] * 4 / 30, delta=2)

    def test_the_threads_show_every_frame_of_a_pattern(self):
        self.open(ROOT / "graphs/ndisplay.yaml")
        self.assertIn("in a pattern of 2", " ".join(self.labels("timeline")))
        share = self.script("""
            const {hits, x} = views.timeline;
            const width = hits.filter(hit => hit.item.name === "GPU").reduce((sum, hit) => sum + hit.width, 0);
            return [width / x.length, report.cpu.queueBusy / report.cpu.interval]""")
        self.assertAlmostEqual(*share, delta=0.02)

    def test_a_thousand_passes(self):
        self.open(chain(1000))
        self.assertNotIn("P987", self.boxes())
        self.assertLessEqual(len(self.boxes()), 40)
        self.assertEqual(self.drawn("timeline", "wait"), {})
        self.assertRegex(self.texts(".notice")[0], r"zoom in to see \d+ fences")
        self.press("/", "p987", Keys.ENTER)
        self.assertEqual(self.selected(), "P987")
        for view in ["timeline", "grid", "graph"]:
            self.assertIn("P987", self.drawn(view, "pass"))
        self.find("#timeline canvas").send_keys("f")
        self.assertGreater(self.drawn("timeline", "pass")["P987"]["width"], 500)
        self.assertEqual(self.texts(".notice"), [""])
        self.find("#grid canvas").send_keys("f")
        self.assertLess(len(self.drawn("grid", "pass")), 100)
        self.press("0")
        self.assertEqual(len(self.drawn("grid", "pass")), 1000)
