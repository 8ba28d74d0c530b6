#pragma once

#include "report/diagram/palette.hpp"
#include "report/overview/drawing.hpp"

// How an overview shows each thing. Whatever a color says, a word or a kind of line says too.
namespace fgsim::overview {

inline constexpr std::string_view muted_text = "#555555";
inline constexpr Stroke arrow_stroke{"#3a3a3a", 1.3};
inline constexpr Stroke stub_stroke{"#777777", 1};

inline Stroke queue_stroke(const FlowGraph& flow, QueueId id) {
    const Queue& queue = flow.queues[id];
    const bool is_shader_queue = queue.kind == QueueKind::Compute || queue.kind == QueueKind::Graphics;
    const Dash dash = id == flow.main_queue ? Dash::Solid : is_shader_queue ? Dash::Dashed : Dash::Dotted;
    return {palette_of(queue).line, dash == Dash::Solid ? 1 : 1.6, dash};
}

/// The shape behind the names of imports and exports, or of history.
inline Shape pill(EndKind kind, Rect rect) {
    return kind == EndKind::History ? Shape{rect, 8, "#ffffff", {"#555555", 1, Dash::Dashed}}
                                    : Shape{rect, 1, "#fff6bf", {"#94800f", 1}};
}

inline std::string_view mark_color(Mark mark) {
    return mark == Mark::Added ? "#00795c" : mark == Mark::Removed ? "#c43d00" : "#7b3fa0";
}

inline Stroke removed_stroke() {
    return {mark_color(Mark::Removed), 1.3, Dash::Dashed};
}

/// A letter in a circle, which is filled on a box that writes the resource.
inline void draw_tag(Drawing& drawing, Point center, const Tag& tag, bool written, std::string tooltip) {
    const std::string_view fill = written ? "#333333" : tag.imported ? "#fff6bf" : "#ffffff";
    drawing.shapes.push_back({{center.x - 8, center.y - 8, 16, 16}, 8, fill, {"#333333", 1}, std::move(tooltip)});
    drawing.texts.push_back({.at = {center.x, center.y + 4},
                             .text = {tag.letter},
                             .color = written ? "#ffffff" : "#1a1a1a",
                             .anchor = Anchor::Middle,
                             .bold = true});
}

inline Line level_arrow(Point start, int length, Stroke stroke) {
    const Point end{start.x + length, start.y};
    return {{start, start, end, end}, stroke};
}

/// Draws the legend from `corner`, in lines of at most `width`, and returns its height.
int draw_legend(const Overview& overview, Point corner, int width, Drawing& drawing);

} // namespace fgsim::overview
