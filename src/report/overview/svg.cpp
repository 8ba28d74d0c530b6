#include "report/overview/svg.hpp"

#include <fmt/format.h>

#include "support/escape.hpp"

namespace fgsim::overview {
namespace {

std::string stroke_attributes(const Stroke& stroke) {
    if (stroke.color.empty()) {
        return {};
    }
    const std::string_view dash = stroke.dash == Dash::Solid    ? ""
                                  : stroke.dash == Dash::Dashed ? R"( stroke-dasharray="6 3")"
                                                                : R"( stroke-dasharray="2 2")";
    return fmt::format(R"( stroke="{}" stroke-width="{}"{})", stroke.color, stroke.width, dash);
}

std::string tooltip_element(const std::string& tooltip) {
    return tooltip.empty() ? "" : "<title>" + xml_text(tooltip) + "</title>";
}

std::string svg_element(const Shape& shape) {
    const auto [x, y, width, height] = shape.rect;
    return fmt::format(R"(<rect{} x="{}" y="{}" width="{}" height="{}" rx="{}" fill="{}"{}>{}</rect>)"
                       "\n",
                       shape.box.valid() ? R"( class="box")" : "", x, y, width, height, shape.radius,
                       shape.fill.empty() ? "none" : shape.fill, stroke_attributes(shape.stroke),
                       tooltip_element(shape.tooltip));
}

std::string svg_element(const Line& line) {
    constexpr int head_length = 7;
    const Point tip = line.path.back();
    std::string data;
    for (std::size_t index = 0; index < line.path.size(); ++index) {
        // The line stops within the head, so that the tip stays sharp.
        const Point point = line.path[index];
        data += fmt::format("{}{},{}",
                            index == 0       ? "M"
                            : index % 3 == 1 ? " C"
                                             : " ",
                            point.x - (point == tip ? 3 : 0), point.y);
    }
    return fmt::format(R"(<path{} d="{}" fill="none"{}/><path d="M{},{} l-{},-3.5 v7 z" fill="{}"/>)"
                       "\n",
                       line.arrow ? R"( class="arrow")" : "", data, stroke_attributes(line.stroke), tip.x, tip.y,
                       head_length, line.stroke.color);
}

std::string svg_element(const Text& text) {
    const std::string_view anchor = text.anchor == Anchor::Start    ? ""
                                    : text.anchor == Anchor::Middle ? R"( text-anchor="middle")"
                                                                    : R"( text-anchor="end")";
    const std::string element =
        fmt::format(R"(<text x="{}" y="{}" font-size="{}" fill="{}"{}{}{}>{}</text>)", text.at.x, text.at.y, text.size,
                    text.color, anchor, text.bold ? R"( font-weight="bold")" : "",
                    text.italic ? R"( font-style="italic")" : "", xml_text(text.text));
    const bool says_more = !text.tooltip.empty() && text.tooltip != text.text;
    return (says_more ? "<g>" + tooltip_element(text.tooltip) + element + "</g>" : element) + "\n";
}

} // namespace

std::string svg_text(const Drawing& drawing) {
    std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="Helvetica, Arial, sans-serif">
{2}
<rect width="{0}" height="{1}" fill="#ffffff"/>
)",
                                   drawing.width, drawing.height, tooltip_element(drawing.title));
    const auto write = [&text](const auto& items) {
        for (const auto& item : items) {
            text += svg_element(item);
        }
    };
    write(drawing.backgrounds);
    write(drawing.lines);
    write(drawing.shapes);
    write(drawing.texts);
    return text + "</svg>\n";
}

} // namespace fgsim::overview
