#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "report/overview/labels.hpp"
#include "report/overview/style.hpp"
#include "support/display.hpp"

namespace fgsim::overview {
namespace {

class Legend {
public:
    Legend(Point corner, int width, Drawing& drawing)
        : corner_(corner), next_(corner), width_(width), drawing_(drawing) {}

    /// Writes an entry's text, and returns the room for its symbol.
    Rect add(std::string text) {
        constexpr int symbol_width = 24;
        const int width = symbol_width + 6 + text_width(text, label_font) + 16;
        if (next_.x != corner_.x && next_.x + width > corner_.x + width_) {
            next_ = {corner_.x, next_.y + pitch};
        }
        const Rect symbol{next_.x, next_.y, symbol_width, 14};
        drawing_.texts.push_back(
            {.at = {next_.x + symbol_width + 6, next_.y + 11}, .text = std::move(text), .color = muted_text});
        next_.x += width;
        return symbol;
    }
    int height() const { return next_.y - corner_.y + pitch; }

private:
    static constexpr int pitch = 21;
    Point corner_;
    Point next_;
    int width_;
    Drawing& drawing_;
};

} // namespace

int draw_legend(const Overview& overview, Point corner, int width, Drawing& drawing) {
    Legend legend(corner, width, drawing);
    const auto any_box = [&overview](auto test) { return std::ranges::any_of(overview.graph.boxes, test); };
    const bool estimated = any_box([](const Box& box) { return box.estimated; });
    const Duration total = overview.grouping.groups[overview.grouping.root()].cost;
    for (const auto& [id, cost] : cost_by_queue(overview.flow)) {
        const Queue& queue = overview.flow.queues[id];
        const Rect symbol =
            legend.add(fmt::format("{} queue: {}", abbreviate(queue.name, 24), cost_text(cost, estimated, total)));
        drawing.shapes.push_back({symbol, 3, palette_of(queue).fill, queue_stroke(overview.flow, id)});
    }
    const Rect bar = legend.add(estimated ? "cost (~ is estimated)" : "cost");
    drawing.shapes.push_back({{bar.x, bar.y + 4, bar.width, 6}, 0, "#555555", {}});
    const auto group_of = [&overview](const Box& box) -> const Group& { return overview.grouping.groups[box.group]; };
    if (any_box([&group_of](const Box& box) { return group_of(box).steps.size() > 1; })) {
        const Rect pile = legend.add("several passes");
        for (const int offset : {3, 0}) {
            drawing.shapes.push_back(
                {{pile.x + offset, pile.y + offset, pile.width - 3, pile.height - 3}, 3, "#ffffff", stub_stroke});
        }
    }
    const Rect arrow = legend.add("data");
    drawing.lines.push_back(level_arrow({arrow.x, arrow.y + 7}, arrow.width, arrow_stroke));
    if (any_box([](const Box& box) { return !box.also_reads.empty(); })) {
        const Rect stub = legend.add("also reads, from further back");
        drawing.lines.push_back(level_arrow({stub.x + 12, stub.y + 7}, 12, stub_stroke));
    }
    if (any_box([](const Box& box) { return !box.imports.empty() || !box.exports.empty(); })) {
        drawing.shapes.push_back(pill(EndKind::External, legend.add("imported or exported")));
    }
    if (any_box([](const Box& box) { return !box.from_last_frame.empty() || !box.for_next_frame.empty(); })) {
        drawing.shapes.push_back(pill(EndKind::History, legend.add("history: from the last frame, or for the next")));
    }
    for (const Tag& tag : overview.graph.tags) {
        const Rect symbol =
            legend.add(fmt::format("reads {}{}", abbreviate(tag.name, 40), tag.imported ? ", imported" : ""));
        draw_tag(drawing, {symbol.x + 16, symbol.y + 7}, tag, false, {});
        if (!tag.imported) {
            const Rect written = legend.add("writes it");
            draw_tag(drawing, {written.x + 16, written.y + 7}, tag, true, {});
        }
    }
    for (const Mark mark : {Mark::Added, Mark::Removed, Mark::Moved}) {
        if (any_box([mark](const Box& box) { return box.marks.contains(mark); })) {
            drawing.shapes.push_back({legend.add(std::string(mark_word(mark))), 4, {}, {mark_color(mark), 3}});
        }
    }
    if (std::ranges::any_of(overview.graph.arrows, &Arrow::removed)) {
        const Rect symbol = legend.add("data that no longer flows");
        drawing.lines.push_back(level_arrow({symbol.x, symbol.y + 7}, symbol.width, removed_stroke()));
    }
    return legend.height();
}

} // namespace fgsim::overview
