"""Reads an overview back from its SVG, DOT and Mermaid, and generates frames to draw."""

import html
import random
import re
from collections import namedtuple
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"
Rect = namedtuple("Rect", "left top right bottom")

HOSTILE = ['a"]-->b', "</svg><script>", "a\\N\\l\\", "`*a*`", "%%{init}%%", "$$x$$", "&amp;#35;", "fa:fa-x", "direction LR",
           "]]>", "tab\there\nand\x1b", "\u202eend", "{a|b}", "e\u0301😀"]
NAMES = {"plain": lambda n: "Pass", "long": lambda n: "WWWWMMMM" * (3 + n % 9), "wide": lambda n: "影の描画" * (1 + n % 7),
         "hostile": lambda n: HOSTILE[n % len(HOSTILE)]}
SOURCES = {
    "chain": lambda n, count, rng: [n - 1],
    "fan": lambda n, count, rng: range(n) if n == count - 1 else [0],
    "apart": lambda n, count, rng: [],
    "random": lambda n, count, rng: [rng.randrange(max(0, n - reach), n) for reach in (3, 10, count)],
    "depth": lambda n, count, rng: [0, n - 1, rng.randrange(n)],
}
SCOPES = {
    "none": lambda n: "",
    "flat": lambda n: f"Part{n // 6}z",
    "deep": lambda n: "/".join(f"S{n >> level}z" for level in range(8, 0, -1)),
    "interrupted": lambda n: ["Shadows", "Shadows/Spot", "", "Post"][n // 2 % 4],
}


def generated_frame(shape, count, scopes="none", names="plain", costs=True):
    """Pass N writes one buffer of its own. Every name ends in a small letter, so none is part of a run or a bundle."""
    rng = random.Random(f"{shape} {count} {scopes}")
    resources = ["" if names == "plain" else NAMES[names](n + 1) for n in range(count)]
    resources = [f"{stem}r{n}z" for n, stem in enumerate(resources)]
    passes = []
    for n in range(count):
        scope = SCOPES[scopes](n)
        passes.append({"name": f"{NAMES[names](n)}{n}z", "type": "compute", "side_effect": True, "writes": [resources[n]],
                       "reads": [resources[source] for source in sorted(set(SOURCES[shape](n, count, rng)))] if n else [],
                       "queue": "compute" if rng.random() < 0.2 else "graphics",
                       "cost": f"{rng.choice([3, 40, 200, 2400]) if costs else 0}us"})
        if scope:
            passes[-1]["scope"] = scope if names == "plain" else scope + NAMES[names](len(scope)).replace("/", "")
    return {"name": NAMES[names](1), "resources": {name: {"bytes": 64} for name in resources}, "passes": passes}


def rect_of(element):
    x, y, width, height = (float(element.get(key, 0)) for key in ["x", "y", "width", "height"])
    return Rect(x, y, x + width, y + height)


def points_along(path):
    """Points at most a few pixels apart on a chain of cubic curves."""
    points = [(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", path)]
    along = []
    for start in range(0, len(points) - 1, 3):
        curve = points[start:start + 4]
        steps = 4 + int(abs(curve[3][0] - curve[0][0]) + abs(curve[3][1] - curve[0][1])) // 12
        for t in (step / steps for step in range(steps + 1)):
            weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3]
            along.append(tuple(sum(weight * point[axis] for weight, point in zip(weights, curve)) for axis in (0, 1)))
    return along


class Picture:
    """What an overview's SVG shows. An arrow's ends are found from where it touches the boxes."""

    def __init__(self, text):
        self.root = ElementTree.fromstring(text.encode())
        self.width, self.height = float(self.root.get("width")), float(self.root.get("height"))
        boxes = self.root.findall(f"{SVG}rect[@class='box']")
        self.boxes = [rect_of(box) for box in boxes]
        self.tooltips = [box.find(f"{SVG}title").text for box in boxes]
        self.texts = list(self.root.iter(f"{SVG}text"))
        self.paths = [points_along(path.get("d")) for path in self.root.findall(f"{SVG}path[@class='arrow']")]
        self.arrows = [(self.box_at(path[0], "right"), self.box_at(path[-1], "left")) for path in self.paths]

    def box_at(self, point, side):
        return next((index for index, box in enumerate(self.boxes)
                     if abs(getattr(box, side) - point[0]) <= 4 and box.top <= point[1] <= box.bottom), None)

    def words(self):
        return " ".join(text.text or "" for text in self.texts)

    def passes(self, all_passes):
        """The passes of each box. A tooltip names the first ones, and counts those that follow them in the file."""
        result = []
        for tooltip in self.tooltips:
            names = tooltip.split(", ")
            if more := re.fullmatch(r"and (\d+) more", names[-1]):
                start = all_passes.index(names[-2]) + 1
                names[-1:] = all_passes[start:start + int(more[1])]
            result.append(names)
        return result

    def reachable(self):
        """For each box, the boxes that its arrows lead to in any number of steps."""
        reach = [{head for tail, head in self.arrows if tail == box} for box in range(len(self.boxes))]
        for via in range(len(reach)):
            for targets in reach:
                targets |= reach[via] if via in targets else set()
        return reach


def dot_arrows(dot):
    """The lines of each edge's label, by the numbers of its boxes."""
    return {(int(tail), int(head)): [html.unescape(line) for line in re.findall(r"<td[^>]*>([^<]*)</td>", label)]
            for tail, head, label in re.findall(r"^  b(\d+) -> b(\d+) \[(.*)", dot, re.M)}


def mermaid_lines(label):
    lines = re.sub(r"</?(b|i|small)>|<wbr/>", "", label).split("<br/>")
    return [re.sub(r"#(\d+);", lambda code: chr(int(code[1])), line) for line in lines]


def mermaid_nodes(text):
    return {node: mermaid_lines(label) for node, label in re.findall(r'(\w+)[(\[]+"([^"]*)"', text)}


def mermaid_arrows(text):
    return {(int(tail), int(head)): mermaid_lines(label)
            for tail, label, head in re.findall(r'^  b(\d+) -->\|"([^"]*)"\| b(\d+)$', text, re.M)}
