#pragma once

#include "report/overview/overview.hpp"

namespace fgsim::overview {

enum class Dash : std::uint8_t { Solid, Dashed, Dotted };
enum class Anchor : std::uint8_t { Start, Middle, End };

/// Colors are "#rrggbb", or empty for none.
struct Stroke {
    std::string_view color;
    double width = 1;
    Dash dash = Dash::Solid;
};

struct Shape {
    Rect rect;
    int radius = 0;
    std::string_view fill;
    Stroke stroke;
    std::string tooltip;
    /// Set for the body of a box.
    BoxId box;
    /// Set for the outline of an open scope.
    GroupId scope;
};

/// A line that ends in an arrowhead, which points right and whose tip is the path's last point.
struct Line {
    Path path;
    Stroke stroke;
    /// Set for an arrow between boxes: an index into `BoxGraph::arrows`.
    std::optional<std::size_t> arrow;
};

struct Text {
    /// A point on the baseline.
    Point at;
    std::string text;
    int size = label_font;
    std::string_view color = "#1a1a1a";
    Anchor anchor = Anchor::Start;
    bool bold = false;
    bool italic = false;
    std::string tooltip;
    /// Set for a line of a box's title.
    BoxId title_of;
    /// Set for a line of an arrow's names: an index into `BoxGraph::arrows`.
    std::optional<std::size_t> arrow;
};

/// The finished page, from 1:1 to 2.4:1. Its text is printable, and is not escaped. The lists are painted in this
/// order.
struct Drawing {
    int width = 0;
    int height = 0;
    std::string title;
    std::vector<Shape> backgrounds;
    std::vector<Line> lines;
    std::vector<Shape> shapes;
    std::vector<Text> texts;
};

Drawing draw(const Overview& overview);

} // namespace fgsim::overview
