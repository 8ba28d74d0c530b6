#pragma once

#include "report/overview/layout.hpp"

// The overview: a frame's data flow on one page. docs/diagram.md says how to read it. It is made in these steps:
//
//     flow_graph   the passes that run, and what flows among them
//     grouping     a tree of scopes, runs and neighbors
//     boxes        the boxes, arrows and tags for one choice of collapsed groups
//     box_faces    their text and sizes
//     columns, stacking, layout   their positions
//     overview     repeats the last three with more groups collapsed, until the picture fits
//     drawing      shapes and text, which svg.cpp writes
namespace fgsim::overview {

/// Groups to show open or as one box whatever fits. What is not named adapts to them.
struct Choices {
    std::vector<GroupId> expand;
    std::vector<GroupId> collapse;
};

struct Overview {
    FlowGraph flow;
    Grouping grouping;
    /// A group within a collapsed one says how it would be shown if that were opened.
    Collapsed collapsed;
    BoxGraph graph;
    IdVector<BoxId, BoxFace> faces;
    Layout layout;
};

/// `grouping` must be that of `flow`.
Overview make_overview(FlowGraph flow, Grouping grouping, const Choices& choices = {});

} // namespace fgsim::overview
