#pragma once

#include "report/overview/columns.hpp"

namespace fgsim::overview {

/// In pixels, from the top left.
struct Point {
    int x = 0;
    int y = 0;
    bool operator==(const Point&) const = default;
};

struct Rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

/// A chain of cubic Bezier curves: the start, and then two control points and an end for each curve.
using Path = std::vector<Point>;

struct PlacedBox {
    Rect rect;
    /// The top of each input, in the order of `BoxFace::inputs`.
    std::vector<int> input_tops;
};

/// An open scope has an outline in each row that has a box of it.
struct ScopeOutline {
    GroupId scope;
    Rect rect;
    bool continued = false;
};

/// A point on a lane that runs back between two rows, where there is room to say which box it comes from.
struct WrappedLane {
    BoxId source;
    Point at;
};

struct Layout {
    int width = 0;
    int height = 0;
    IdVector<BoxId, PlacedBox> boxes;
    /// Outer scopes come first.
    std::vector<ScopeOutline> outlines;
    /// One for each arrow, which ends at its target's left side.
    std::vector<Path> arrows;
    /// A lane that wraps alone is easy to follow, and is not listed.
    std::vector<WrappedLane> wrapped;
};

/// `row_starts` is a result of `cut_into_rows`.
Layout lay_out(const Grouping& grouping, const BoxGraph& graph, const IdVector<BoxId, BoxFace>& faces,
               const Columns& columns, const std::vector<int>& row_starts);

} // namespace fgsim::overview
