#pragma once

#include "report/overview/drawing.hpp"

namespace fgsim::overview {

/// Writes the drawing in Graphviz's DOT language, with every position fixed, so that `dot` only paints it. Box N is the
/// node bN, each arrow is an edge between two of those, and each outline of a scope is a cluster. All other shapes and
/// text are nodes of their own. `graph` must be the one that was drawn.
std::string positioned_dot_text(const Drawing& drawing, const BoxGraph& graph);

} // namespace fgsim::overview
