#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

// What the picture of a frame shows, apart from the language that draws it. Its text is fit to show, but not escaped.
namespace fgsim {

using NodeId = Id<struct NodeTag>;

enum class NodeKind : std::uint8_t {
    Pass,
    CriticalPass,
    CulledPass,
    /// The start or the end of a queue's list, for a fence that has no pass there.
    QueueEnd,
    Transient,
    /// An imported, exported or history resource.
    Persistent,
    CulledResource,
};

struct DiagramNode {
    NodeKind kind = NodeKind::Pass;
    std::string title;
    std::vector<std::string> details;
    /// The lane that it is drawn in; invalid for what is culled.
    QueueId queue;
    std::optional<std::uint32_t> level;
    /// A caption above the title. Lanes and levels already cut across scopes, which leaves no room for boxes.
    std::string scope;
    /// Of the findings in a given plan that name it.
    std::set<Code> diagnostics;
    bool focused = false;
};

inline bool is_resource(const DiagramNode& node) {
    return node.kind == NodeKind::Transient || node.kind == NodeKind::Persistent ||
           node.kind == NodeKind::CulledResource;
}

inline std::optional<Severity> worst_finding(const DiagramNode& node) {
    if (node.diagnostics.empty()) {
        return std::nullopt;
    }
    return severity(std::ranges::max(node.diagnostics, {}, severity));
}

enum class EdgeKind : std::uint8_t {
    Data,
    /// An overwrite, or `after`.
    Order,
    Fence,
    Read,
    Write,
    /// To or from something culled.
    Culled,
};

struct Edge {
    NodeId from;
    NodeId to;
    EdgeKind kind = EdgeKind::Data;
    std::string label;
};

struct Diagram {
    std::string title;
    std::string subtitle;
    IdVector<QueueId, Queue> queues;
    IdVector<NodeId, DiagramNode> nodes;
    std::vector<Edge> edges;
};

struct DiagramOptions {
    /// A node for each version of a resource, between the pass that writes it and those that read it.
    bool resources = false;
    /// If there are any, only these passes are drawn, and those up to `depth` dependencies before or after them.
    std::vector<PassId> focus;
    std::uint32_t depth = 1;
};

/// The outcome must have a run.
Diagram make_diagram(const Outcome& outcome, const DiagramOptions& options);

} // namespace fgsim
