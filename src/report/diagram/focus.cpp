#include "report/diagram/focus.hpp"

#include "graph/graph_algorithms.hpp"
#include "report/diagram/transitive_reduction.hpp"
#include "report/scopes.hpp"
#include "support/text.hpp"

// Cuts a diagram down to the neighborhood of the focused passes, for `fgsim graph --focus`.
//
// Distance is counted in passes: a step to a resource node costs 0 and a step to a pass costs 1. The method is
// Dijkstra's algorithm. One search follows the edges forward and another follows them backward, so a pass that only
// shares an input with the focus is left out.
//
// Example, with resource nodes in brackets and the focus on SSAO:
//
//   Prepass -> [Depth] -> SSAO -> [AO] -> Lighting -> [Color] -> Tonemap
//      1          0        0       0         1
//
// Depth 1 keeps the five nodes that have a distance: a search does not continue from a pass at the full depth. Depth 0
// keeps SSAO and its two resources. Data that flows between two of the kept passes is then drawn too, such as from
// Prepass to Lighting.
namespace fgsim {
namespace {

/// The names that select a pass: its own, and the path of each scope that contains it.
std::vector<std::string_view> names_of(const Pass& pass) {
    std::vector<std::string_view> names = enclosing_scopes(pass.scope);
    names.insert(names.begin(), pass.name);
    return names;
}

/// The nodes and edges that stay in the focused diagram.
struct FocusSelection {
    IdVector<NodeId, bool> nodes;
    std::vector<bool> edges;
};

/// Marks what is within `depth` of the focus, following each edge from its `tail` to its `head`.
void mark_within_depth(const Diagram& diagram, std::uint32_t depth, NodeId DiagramEdge::* tail,
                       NodeId DiagramEdge::* head, FocusSelection& kept) {
    const auto leaving = JaggedArray<NodeId, std::size_t>::gather(diagram.nodes.size(), [&](auto add) {
        for (std::size_t index = 0; index < diagram.edges.size(); ++index) {
            add(diagram.edges[index].*tail, index);
        }
    });
    std::vector<NodeId> focused;
    for (const NodeId id : diagram.nodes.ids()) {
        if (diagram.nodes[id].focused) {
            focused.push_back(id);
            kept.nodes[id] = true;
        }
    }
    const auto head_of = [&](std::size_t edge) { return diagram.edges[edge].*head; };
    const auto length_of = [&](std::size_t edge) { return is_resource(diagram.nodes[head_of(edge)]) ? 0U : 1U; };
    const auto distances = shortest_distances(leaving, focused, head_of, length_of);
    for (std::size_t edge = 0; edge < diagram.edges.size(); ++edge) {
        const std::uint32_t distance = distances[diagram.edges[edge].*tail];
        if (distance < depth || (distance == 0 && (length_of(edge) == 0 || diagram.nodes[head_of(edge)].focused))) {
            kept.edges[edge] = true;
            kept.nodes[head_of(edge)] = true;
        }
    }
}

/// Keeps each version of a resource that one kept pass writes and another reads.
void keep_versions_between(const Diagram& diagram, FocusSelection& kept) {
    IdVector<NodeId, bool> has_kept_writer(diagram.nodes.size());
    for (const DiagramEdge& edge : diagram.edges) {
        if (is_resource(diagram.nodes[edge.to]) && kept.nodes[edge.from]) {
            has_kept_writer[edge.to] = true;
        }
    }
    for (const DiagramEdge& edge : diagram.edges) {
        if (has_kept_writer[edge.from] && kept.nodes[edge.to]) {
            kept.nodes[edge.from] = true;
        }
    }
}

/// Keeps the edges between kept nodes that the searches did not follow, except those that only order two passes, and
/// data edges that others between kept nodes imply.
void keep_edges_between(const Diagram& diagram, FocusSelection& kept) {
    const auto is_inside = [&kept](const DiagramEdge& edge) { return kept.nodes[edge.from] && kept.nodes[edge.to]; };
    std::set<std::pair<NodeId, NodeId>> data;
    for (const DiagramEdge& edge : diagram.edges) {
        if (is_inside(edge) && carries_data(edge)) {
            data.emplace(edge.from, edge.to);
        }
    }
    const auto needed = reduced_pairs<NodeId>({data.begin(), data.end()}, diagram.nodes.size());
    for (std::size_t index = 0; index < diagram.edges.size(); ++index) {
        const DiagramEdge& edge = diagram.edges[index];
        if (is_inside(edge) && edge.kind != EdgeKind::Order &&
            (edge.kind != EdgeKind::Data || std::ranges::binary_search(needed, std::pair(edge.from, edge.to)))) {
            kept.edges[index] = true;
        }
    }
}

} // namespace

Result<std::vector<PassId>> find_focus(const Frame& frame, std::string_view name) {
    std::vector<PassId> passes;
    std::vector<std::string_view> known;
    bool is_disabled = false;
    for (const PassId id : frame.passes.ids()) {
        const std::vector<std::string_view> names = names_of(frame.passes[id]);
        const bool is_named = std::ranges::find(names, name) != names.end();
        if (!frame.passes[id].enabled) {
            is_disabled = is_disabled || is_named;
        } else if (is_named) {
            passes.push_back(id);
        } else {
            known.insert(known.end(), names.begin(), names.end());
        }
    }
    if (!passes.empty()) {
        return {.value = std::move(passes)};
    }
    if (is_disabled) {
        return {.diagnostics = {{.code = Code::BadValue, .message = quote(name) + " is disabled, so it is not drawn"}}};
    }
    const auto guess = closest_match(name, known);
    return {.diagnostics = {{.code = Code::UnknownName,
                             .message = "there is no pass or scope named " + quote(name),
                             .help = guess ? "did you mean " + quote(*guess) + '?' : ""}}};
}

Diagram focused_subgraph(Diagram whole, std::uint32_t depth) {
    FocusSelection kept{IdVector<NodeId, bool>(whole.nodes.size()), std::vector<bool>(whole.edges.size())};
    mark_within_depth(whole, depth, &DiagramEdge::from, &DiagramEdge::to, kept);
    mark_within_depth(whole, depth, &DiagramEdge::to, &DiagramEdge::from, kept);
    keep_versions_between(whole, kept);
    keep_edges_between(whole, kept);

    Diagram part{.title = whole.title, .subtitle = whole.subtitle, .queues = whole.queues};
    IdVector<NodeId, NodeId> new_id(whole.nodes.size());
    for (const NodeId id : whole.nodes.ids()) {
        if (kept.nodes[id]) {
            new_id[id] = part.nodes.add(std::move(whole.nodes[id]));
        }
    }
    for (std::size_t index = 0; index < whole.edges.size(); ++index) {
        const DiagramEdge& edge = whole.edges[index];
        if (kept.edges[index]) {
            part.edges.push_back({new_id[edge.from], new_id[edge.to], edge.kind, edge.label, edge.with_data});
        }
    }
    return part;
}

} // namespace fgsim
