#include "report/overview/positioned_dot.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "report/diagram/label_escapes.hpp"
#include "report/overview/labels.hpp"

// One pixel of the drawing is one point here. Graphviz measures y upward, places things by their centers, and takes the
// sizes of nodes in inches.
namespace fgsim::overview {
namespace {

constexpr double points_per_inch = 72;

std::string font_attributes(const Text& text) {
    return fmt::format(R"(fontname="Helvetica{}{}{}", fontsize={}, fontcolor="{}")",
                       text.bold || text.italic ? "-" : "", text.bold ? "Bold" : "", text.italic ? "Oblique" : "",
                       text.size, text.color);
}

std::string pen_attributes(const Stroke& stroke, std::string_view more_styles = {}) {
    const std::string_view dash = stroke.dash == Dash::Solid    ? "solid"
                                  : stroke.dash == Dash::Dashed ? "dashed"
                                                                : "dotted";
    return fmt::format(R"(style="{}{}", color="{}", penwidth={})", dash, more_styles,
                       stroke.color.empty() ? "transparent" : stroke.color, stroke.color.empty() ? 0 : stroke.width);
}

std::string paint_attributes(const Shape& shape) {
    // Graphviz has only one radius for corners.
    return fmt::format(R"({}, fillcolor="{}")",
                       pen_attributes(shape.stroke, shape.radius > 2 ? ",filled,rounded" : ",filled"),
                       shape.fill.empty() ? "transparent" : shape.fill);
}

std::string table_label(int width, std::string_view rows) {
    return fmt::format(R"(label=<<table border="0" cellspacing="0" cellpadding="0" width="{}">{}</table>>)", width,
                       rows);
}

bool encloses(Rect outer, Rect inner) {
    return outer.x <= inner.x && inner.x + inner.width <= outer.x + outer.width && outer.y <= inner.y &&
           inner.y + inner.height <= outer.y + outer.height;
}

class PositionedDot {
public:
    PositionedDot(const Drawing& drawing, const BoxGraph& graph)
        : drawing_(drawing), graph_(graph), titles_(graph.boxes.size()), names_(graph.arrows.size()) {
        for (const Text& text : drawing.texts) {
            if (text.title_of.valid()) {
                titles_[text.title_of].push_back(&text);
            } else if (text.arrow) {
                names_[*text.arrow].push_back(&text);
            }
        }
    }

    std::string write() {
        text_ = fmt::format(R"(digraph overview {{
  graph [layout=nop2, notranslate=true, outputorder=edgesfirst, pad=0, margin=0];
  node [shape=box, fixedsize=shape, label="", margin=0];
  edge [arrowsize=0.7];
  page [{}, style=invis];
)",
                            placement({0, 0, drawing_.width, drawing_.height}));
        // Graphviz paints nodes in the order of their first mention.
        for (const Shape& shape : drawing_.backgrounds) {
            if (!shape.scope.valid()) {
                add_shape(shape);
            }
        }
        for (const Shape& shape : drawing_.shapes) {
            add_shape(shape);
        }
        for (const Text& text : drawing_.texts) {
            if (!text.title_of.valid() && !text.arrow) {
                add_text(text);
            }
        }
        add_clusters();
        for (const Line& line : drawing_.lines) {
            add_line(line);
        }
        return std::move(text_) + "}\n";
    }

private:
    std::string position(double x, double y) const { return fmt::format("{},{}", x, drawing_.height - y); }

    std::string placement(Rect rect) const {
        return fmt::format(R"(pos="{}", width={:.4f}, height={:.4f})",
                           position(rect.x + rect.width / 2.0, rect.y + rect.height / 2.0),
                           rect.width / points_per_inch, rect.height / points_per_inch);
    }

    void add_shape(const Shape& shape) {
        const std::string look = placement(shape.rect) + ", " + paint_attributes(shape);
        if (!shape.box.valid() || titles_[shape.box].empty()) {
            const bool is_circle = shape.rect.width == 2 * shape.radius && shape.rect.height == shape.rect.width;
            text_ += fmt::format("  s{} [{}{}];\n", count_++, look, is_circle ? ", shape=circle" : "");
            return;
        }
        // A table puts the title in the top left corner, which Graphviz's own margins cannot.
        std::string title;
        for (const Text* line : titles_[shape.box]) {
            title += (title.empty() ? "" : "<br/>") + dot_label(line->text);
        }
        const std::string cell =
            fmt::format(R"(<tr><td align="left" balign="left" valign="top" height="{}">{}</td></tr>)",
                        shape.rect.height - 2 * box_padding - 2, title);
        text_ += fmt::format("  b{} [{}, {}, {}, tooltip=\"{}\"];\n", shape.box.index(),
                             table_label(shape.rect.width - 2 * box_padding, cell),
                             font_attributes(*titles_[shape.box].front()), look, dot_label(shape.tooltip));
    }

    /// The text is justified within a node that is wider than it, so its true width does not matter.
    void add_text(const Text& text) {
        const int half = text_width(text.text, text.size, text.bold) / 2 + text.size;
        const int center = text.at.x + (text.anchor == Anchor::Start ? half : text.anchor == Anchor::End ? -half : 0);
        const std::string_view ending = text.anchor == Anchor::Start ? "\\l" : text.anchor == Anchor::End ? "\\r" : "";
        // A node that reached beyond the page would enlarge it.
        const int excess = text.anchor == Anchor::Start ? std::max(0, center + half - drawing_.width)
                           : text.anchor == Anchor::End ? std::min(0, center - half)
                                                        : 0;
        text_ += fmt::format(R"(  t{} [label="{}{}", shape=none, fixedsize=false, {}, {}];)"
                             "\n",
                             count_++, dot_label(text.text), ending, font_attributes(text),
                             placement({center - half - std::min(0, excess), text.at.y - text.size * 5 / 6,
                                        2 * half - std::abs(excess), text.size}));
    }

    /// Each box and outline belongs to the last outline before it that encloses it, which is the innermost.
    void add_clusters() {
        std::vector<const Shape*> outlines;
        for (const Shape& shape : drawing_.backgrounds) {
            if (shape.scope.valid()) {
                outlines.push_back(&shape);
            }
        }
        // The last list is of what no outline encloses.
        std::vector<std::string> members(outlines.size() + 1);
        const auto members_around = [&](Rect rect, std::size_t limit) -> std::string& {
            while (limit-- > 0) {
                if (encloses(outlines[limit]->rect, rect)) {
                    return members[limit];
                }
            }
            return members.back();
        };
        for (const Shape& shape : drawing_.shapes) {
            if (shape.box.valid()) {
                members_around(shape.rect, outlines.size()) += fmt::format("  b{};\n", shape.box.index());
            }
        }
        for (std::size_t index = outlines.size(); index-- > 0;) {
            const Shape& outline = *outlines[index];
            const auto [x, y, width, height] = outline.rect;
            members_around(outline.rect, index) +=
                fmt::format("  subgraph cluster_{} {{\n  graph [bb=\"{},{}\", {}, tooltip=\"{}\"];\n{}  }}\n", index,
                            position(x, y + height), position(x + width, y), paint_attributes(outline),
                            dot_label(outline.tooltip), members[index]);
        }
        text_ += members.back();
    }

    /// A table keeps the lines flush right, and leaves room for the arrow below the first.
    std::string edge_label(const std::vector<const Text*>& lines) const {
        const Text& first = *lines.front();
        int width = 0;
        int height = 0;
        std::string rows;
        for (const Text* line : lines) {
            // Each line is centered in its row.
            const int row = std::max(line_height, 2 * (line->at.y - first.at.y - height) + line_height);
            width = std::max(width, text_width(line->text, line->size));
            height += row;
            rows += fmt::format(R"(<tr><td align="right" height="{}">{}</td></tr>)", row, dot_label(line->text));
        }
        return fmt::format(R"({}, lp="{}", {}, )", table_label(width, rows),
                           position(first.at.x - width / 2.0, first.at.y - first.size + height / 2.0),
                           font_attributes(first));
    }

    void add_line(const Line& line) {
        constexpr int head_length = 7;
        const Point tip = line.path.back();
        std::string points = "e," + position(tip.x, tip.y);
        for (const Point point : line.path) {
            points += ' ' + position(point.x - (point == tip ? head_length : 0), point.y);
        }
        if (line.arrow) {
            const Arrow& arrow = graph_.arrows[*line.arrow];
            const std::vector<const Text*>& names = names_[*line.arrow];
            text_ += fmt::format("  b{} -> b{} [{}", arrow.from.index(), arrow.to.index(),
                                 names.empty() ? "" : edge_label(names));
        } else {
            text_ += "  page -> page [";
        }
        text_ += fmt::format("{}, pos=\"{}\"];\n", pen_attributes(line.stroke), points);
    }

    const Drawing& drawing_;
    const BoxGraph& graph_;
    IdVector<BoxId, std::vector<const Text*>> titles_;
    std::vector<std::vector<const Text*>> names_;
    std::string text_;
    std::size_t count_ = 0;
};

} // namespace

std::string positioned_dot_text(const Drawing& drawing, const BoxGraph& graph) {
    return PositionedDot(drawing, graph).write();
}

} // namespace fgsim::overview
