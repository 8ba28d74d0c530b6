#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

// The contents of a frame's diagram, independent of the language (DOT or Mermaid) that draws it. Its text is
// abbreviated and printable, but is not escaped for either language.
namespace fgsim {

using NodeId = Id<struct NodeTag>;

enum class NodeKind : std::uint8_t {
    Pass,
    LimitingPass,
    CulledPass,
    /// The start or the end of a queue's command list. A fence is attached to it when there is no pass to attach it to.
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
    /// The queue in whose lane the node is drawn; invalid for a culled pass or resource.
    QueueId queue;
    std::optional<std::uint32_t> level;
    /// The scope is drawn as a caption above the title. It cannot be a box, because lanes and levels cut across scopes.
    std::string scope;
    /// The codes of the diagnostics about a given plan that name this pass or resource.
    std::set<Code> diagnostics;
    bool focused = false;
};

inline bool is_resource(const DiagramNode& node) {
    return node.kind == NodeKind::Transient || node.kind == NodeKind::Persistent ||
           node.kind == NodeKind::CulledResource;
}

inline std::optional<Severity> worst_severity(const DiagramNode& node) {
    if (node.diagnostics.empty()) {
        return std::nullopt;
    }
    return severity(std::ranges::max(node.diagnostics, {}, severity));
}

enum class EdgeKind : std::uint8_t {
    /// One pass reads what the other wrote.
    Data,
    /// A dependency that carries no data: an overwrite, or an `after` constraint.
    Order,
    Fence,
    Read,
    Write,
    /// An edge to or from a culled pass or resource.
    Culled,
};

struct DiagramEdge {
    NodeId from;
    NodeId to;
    EdgeKind kind = EdgeKind::Data;
    std::string label;
    /// For a fence: the pass after it reads what the pass before it wrote.
    bool with_data = false;
};

/// Whether the edge shows data that flows among the passes that run.
inline bool carries_data(const DiagramEdge& edge) {
    return edge.kind == EdgeKind::Fence ? edge.with_data
                                        : edge.kind != EdgeKind::Order && edge.kind != EdgeKind::Culled;
}

struct Diagram {
    std::string title;
    std::string subtitle;
    IdVector<QueueId, Queue> queues;
    IdVector<NodeId, DiagramNode> nodes;
    std::vector<DiagramEdge> edges;
};

struct DiagramOptions {
    /// Adds a node for each version of a resource, between the pass that writes it and the passes that read it.
    bool resources = false;
    /// If this is not empty, the diagram has only these passes and those up to `depth` dependencies before or after
    /// them.
    std::vector<PassId> focus;
    std::uint32_t depth = 1;
};

/// The outcome must have a run.
Diagram make_diagram(const Outcome& outcome, const DiagramOptions& options);

} // namespace fgsim
