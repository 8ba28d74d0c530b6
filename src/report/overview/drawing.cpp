#include "report/overview/drawing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "report/overview/labels.hpp"
#include "report/overview/style.hpp"
#include "support/display.hpp"

namespace fgsim::overview {
namespace {

constexpr int page_margin = 24;
constexpr int heading_height = 78;

class Painter {
public:
    Painter(const Overview& overview, Point origin, Drawing& drawing)
        : overview_(overview), origin_(origin), drawing_(drawing),
          total_(overview.grouping.groups[overview.grouping.root()].cost) {
        for (const BoxId id : overview.faces.ids()) {
            greatest_cost_ = std::max(greatest_cost_, overview.graph.boxes[id].cost);
        }
    }

    void paint() {
        for (const ScopeOutline& outline : overview_.layout.outlines) {
            paint_outline(outline);
        }
        for (std::size_t index = 0; index < overview_.layout.arrows.size(); ++index) {
            const Stroke stroke = overview_.graph.arrows[index].removed ? removed_stroke() : arrow_stroke;
            Line& line = drawing_.lines.emplace_back(Line{overview_.layout.arrows[index], stroke, index});
            for (Point& point : line.path) {
                point = {point.x + origin_.x, point.y + origin_.y};
            }
        }
        // Arrows from one box share a lane, in which a removed one must not cover the others.
        std::ranges::stable_partition(drawing_.lines, [](const Line& line) { return line.stroke.dash != Dash::Solid; });
        for (const WrappedLane& lane : overview_.layout.wrapped) {
            paint_source_name(lane);
        }
        for (const BoxId id : overview_.faces.ids()) {
            const Rect rect = on_page(overview_.layout.boxes[id].rect);
            paint_body(id, rect);
            paint_bar(overview_.graph.boxes[id], rect);
            paint_tags(overview_.graph.boxes[id], rect);
            paint_ends(id, rect);
        }
    }

private:
    Rect on_page(Rect rect) const { return {rect.x + origin_.x, rect.y + origin_.y, rect.width, rect.height}; }

    bool is_estimated(const Group& group) const {
        for (const StepId step : group.steps) {
            if (overview_.flow.steps[step].estimated) {
                return true;
            }
        }
        return false;
    }

    void paint_outline(const ScopeOutline& outline) {
        const Group& scope = overview_.grouping.groups[outline.scope];
        const Rect rect = on_page(outline.rect);
        drawing_.backgrounds.push_back(
            {rect, 9, "#f4f4f2", {"#b4b4b0", 1}, display_text(scope.name), {}, outline.scope});
        const std::string name = abbreviate(last_of_path(scope.name), static_cast<std::size_t>(rect.width / 10));
        drawing_.texts.push_back(
            {.at = {rect.x + 9, rect.y + 15}, .text = name, .size = title_font, .color = muted_text, .bold = true});
        std::string note = outline.continued             ? "continued"
                           : scope.mark == Mark::Removed ? "removed"
                                                         : cost_text(scope.cost, is_estimated(scope), total_);
        if (scope.whole_cost && !outline.continued) {
            note = fmt::format("{} of the scope's {}", time_text(scope.cost), time_text(*scope.whole_cost));
        }
        if (text_width(name, title_font, true) + text_width(note, label_font) + 26 <= rect.width) {
            drawing_.texts.push_back({.at = {rect.x + 17 + text_width(name, title_font, true), rect.y + 15},
                                      .text = note,
                                      .color = muted_text});
        }
    }

    void paint_source_name(const WrappedLane& lane) {
        const std::string text = "from " + abbreviate(overview_.graph.boxes[lane.source].title, 48);
        const Rect rect = on_page({lane.at.x, lane.at.y - 6, text_width(text, label_font) + 8, 12});
        drawing_.shapes.push_back({rect, 0, "#ffffff", {}});
        drawing_.texts.push_back({.at = {rect.x + rect.width / 2, rect.y + 10},
                                  .text = text,
                                  .color = muted_text,
                                  .anchor = Anchor::Middle});
    }

    std::string pass_names(const Group& group) const {
        constexpr std::size_t most_names = 40;
        std::string names;
        for (const StepId step : group.steps) {
            if (step.index() - group.steps.first.index() == most_names) {
                return names + fmt::format(", and {} more", group.steps.size() - most_names);
            }
            names += (names.empty() ? "" : ", ") + abbreviate(overview_.flow.steps[step].name, 200);
        }
        return names;
    }

    void paint_body(BoxId id, Rect rect) {
        const Box& box = overview_.graph.boxes[id];
        const BoxFace& face = overview_.faces[id];
        const Group& group = overview_.grouping.groups[box.group];
        const Palette palette = palette_of(overview_.flow.queues[box.queue]);
        const bool is_gone = group.mark == Mark::Removed;
        const std::string_view fill = is_gone ? "#ffffff" : palette.fill;
        Stroke stroke = queue_stroke(overview_.flow, box.queue);
        if (!box.marks.empty()) {
            drawing_.backgrounds.push_back({{rect.x - 5, rect.y - 5, rect.width + 10, rect.height + 10},
                                            9,
                                            {},
                                            {mark_color(box.marks.begin()->first), 3}});
        } else if (group.steps.size() > 1) {
            // A box of several passes looks like a pile.
            drawing_.backgrounds.push_back(
                {{rect.x + 3, rect.y + 3, rect.width, rect.height}, 5, palette.lane, {palette.line, 0.7}});
        }
        // The few boxes that take a tenth of the time stand out.
        stroke.width =
            box.cost * 10 >= total_ && box.cost * 2 >= greatest_cost_ && box.cost != Duration() ? 2.6 : stroke.width;
        drawing_.shapes.push_back({rect, 5, fill, stroke, pass_names(group), id});
        Point at{rect.x + box_padding, rect.y + 19};
        for (const std::string& line : face.title) {
            drawing_.texts.push_back({.at = at,
                                      .text = line,
                                      .size = title_font,
                                      .color = is_gone ? muted_text : Text().color,
                                      .bold = true,
                                      .italic = is_gone,
                                      .title_of = id});
            at.y += line_height;
        }
        auto mark = box.marks.begin();
        for (std::size_t index = 0; index < face.details.size(); ++index) {
            const bool is_mark = index + box.marks.size() >= face.details.size();
            drawing_.texts.push_back(
                {.at = at, .text = face.details[index], .color = is_mark ? mark_color((mark++)->first) : "#333333"});
            at.y += line_height;
        }
    }

    /// All bars have one scale, on which the costliest box fills the narrowest.
    void paint_bar(const Box& box, Rect rect) {
        if (overview_.grouping.groups[box.group].mark == Mark::Removed) {
            return;
        }
        constexpr double full_length = 84;
        int x = rect.x + box_padding;
        const int y = rect.y + rect.height - 11;
        drawing_.shapes.push_back({{x, y, static_cast<int>(full_length), 6}, 0, "#ffffff", {}});
        for (const auto& [queue, cost] : box.cost_by_queue) {
            const int length = std::max(1, static_cast<int>(full_length * static_cast<double>(cost.count()) /
                                                            static_cast<double>(greatest_cost_.count())));
            drawing_.shapes.push_back({{x, y, length, 6}, 0, palette_of(overview_.flow.queues[queue]).line, {}});
            x += length;
        }
    }

    void paint_tags(const Box& box, Rect rect) {
        Point center{rect.x + rect.width - 12, rect.y - 1};
        for (const bool written : {true, false}) {
            for (const TagId id : written ? box.writes_tags : box.reads_tags) {
                const Tag& tag = overview_.graph.tags[id];
                draw_tag(drawing_, center, tag, written, (written ? "writes " : "reads ") + display_text(tag.name));
                center.x -= tag_pitch;
            }
        }
    }

    std::string_view color_of(const End& end) const {
        if (end.kind == EndKind::Removed || (end.kind == EndKind::Arrow && overview_.graph.arrows[end.arrow].removed)) {
            return mark_color(Mark::Removed);
        }
        return end.kind == EndKind::Added       ? mark_color(Mark::Added)
               : end.kind == EndKind::AlsoReads ? muted_text
                                                : Text().color;
    }

    /// `first` is the right end of the first line's baseline. An arrow runs below that line.
    void paint_names(const End& end, Point first) {
        for (const std::string& line : end.lines) {
            const bool is_stub = end.kind == EndKind::AlsoReads;
            drawing_.texts.push_back({.at = first,
                                      .text = line,
                                      .color = color_of(end),
                                      .anchor = Anchor::End,
                                      .italic = is_stub,
                                      .tooltip = end.full_text,
                                      .arrow = end.kind == EndKind::Arrow ? std::optional(end.arrow) : std::nullopt});
            first.y += line_height + (end.kind == EndKind::Arrow && &line == &end.lines.front() ? 3 : 0);
        }
    }

    void paint_ends(BoxId id, Rect rect) {
        const BoxFace& face = overview_.faces[id];
        for (std::size_t index = 0; index < face.inputs.size(); ++index) {
            const End& input = face.inputs[index];
            const int top = rect.y + overview_.layout.boxes[id].input_tops[index];
            if (input.kind == EndKind::Arrow) {
                paint_names(input, {rect.x - 10, top + port_offset - 4});
                continue;
            }
            if (input.kind == EndKind::External || input.kind == EndKind::History) {
                drawing_.shapes.push_back(
                    pill(input.kind, {rect.x - input.width, top + 3, input.width - 11, input.height - 4}));
            }
            paint_names(input, {rect.x - 16, top + 15});
            drawing_.lines.push_back(level_arrow({rect.x - 11, top + 11}, 11, stub_stroke));
        }
        int top = rect.y + rect.height + 6;
        for (const End& output : face.outputs) {
            const int right = rect.x + rect.width;
            if (output.kind != EndKind::Removed) {
                drawing_.shapes.push_back(
                    pill(output.kind, {right - output.width + 11, top, output.width - 11, output.height - 4}));
            }
            const Point start{right - output.width + 1, rect.y + rect.height};
            const Point corner{start.x, top + 8};
            const Point tip{start.x + 10, corner.y};
            drawing_.lines.push_back({{start, start, corner, corner, corner, tip, tip}, stub_stroke});
            paint_names(output, {right - 5, top + 12});
            top += output.height + 2;
        }
    }

    const Overview& overview_;
    Point origin_;
    Drawing& drawing_;
    Duration total_;
    Duration greatest_cost_{1};
};

} // namespace

Drawing draw(const Overview& overview) {
    constexpr int title_size = 20;
    const Layout& layout = overview.layout;
    Drawing drawing{.title = abbreviate(overview.flow.title, 60)};
    const std::string subtitle = abbreviate(overview.flow.subtitle, 200);
    drawing.width = 2 * page_margin + std::max({layout.width, text_width(subtitle, title_font),
                                                text_width(drawing.title, title_size, true)});
    Drawing scratch;
    const int content_height =
        heading_height + layout.height + 24 + draw_legend(overview, {}, drawing.width - 2 * page_margin, scratch) + 12;
    drawing.width = std::max(drawing.width, content_height);
    drawing.height = std::max(content_height, (drawing.width * 5 + 11) / 12 + 1);

    drawing.texts.push_back({.at = {page_margin, 34}, .text = drawing.title, .size = title_size, .bold = true});
    drawing.texts.push_back({.at = {page_margin, 54}, .text = subtitle, .size = title_font, .color = muted_text});
    const int spare = drawing.height - content_height;
    Painter(overview, {(drawing.width - layout.width) / 2, heading_height + spare / 2}, drawing).paint();
    draw_legend(overview, {page_margin, heading_height + layout.height + spare + 24}, drawing.width - 2 * page_margin,
                drawing);
    return drawing;
}

} // namespace fgsim::overview
