#include "report/diagram/focus.hpp"

#include <deque>

#include "report/scopes.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// Its own name, then each scope that it is within.
std::vector<std::string_view> names_of(const Pass& pass) {
    std::vector<std::string_view> names = enclosing_scopes(pass.scope);
    names.insert(names.begin(), pass.name);
    return names;
}

struct Kept {
    IdVector<NodeId, bool> nodes;
    std::vector<bool> edges;
};

/// Follows edges from their `tail` to their `head`. A step from pass to resource to pass counts as one.
void spread(const Diagram& diagram, std::uint32_t depth, NodeId Edge::* tail, NodeId Edge::* head, Kept& kept) {
    IdVector<NodeId, std::vector<std::size_t>> leaving(diagram.nodes.size());
    for (std::size_t index = 0; index < diagram.edges.size(); ++index) {
        leaving[diagram.edges[index].*tail].push_back(index);
    }
    std::deque<std::pair<NodeId, std::uint32_t>> open;
    for (const NodeId id : diagram.nodes.ids()) {
        if (diagram.nodes[id].focused) {
            open.emplace_back(id, 0);
        }
    }
    IdVector<NodeId, bool> seen(diagram.nodes.size());
    while (!open.empty()) {
        const auto [node, distance] = open.front();
        open.pop_front();
        if (seen[node]) {
            continue;
        }
        seen[node] = true;
        kept.nodes[node] = true;
        for (const std::size_t index : leaving[node]) {
            const NodeId next = diagram.edges[index].*head;
            const bool to_resource = is_resource(diagram.nodes[next]);
            if (distance < depth || (distance == 0 && (to_resource || diagram.nodes[next].focused))) {
                kept.edges[index] = true;
                open.emplace(to_resource ? open.begin() : open.end(), next, distance + (to_resource ? 0 : 1));
            }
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

Diagram around_focus(Diagram whole, std::uint32_t depth) {
    Kept kept{IdVector<NodeId, bool>(whole.nodes.size()), std::vector<bool>(whole.edges.size())};
    spread(whole, depth, &Edge::from, &Edge::to, kept);
    spread(whole, depth, &Edge::to, &Edge::from, kept);

    Diagram part{.title = whole.title, .subtitle = whole.subtitle, .queues = whole.queues};
    IdVector<NodeId, NodeId> new_id(whole.nodes.size());
    for (const NodeId id : whole.nodes.ids()) {
        if (kept.nodes[id]) {
            new_id[id] = part.nodes.add(std::move(whole.nodes[id]));
        }
    }
    for (std::size_t index = 0; index < whole.edges.size(); ++index) {
        const Edge& edge = whole.edges[index];
        if (kept.edges[index] || (edge.kind == EdgeKind::Fence && kept.nodes[edge.from] && kept.nodes[edge.to])) {
            part.edges.push_back({new_id[edge.from], new_id[edge.to], edge.kind, edge.label});
        }
    }
    return part;
}

} // namespace fgsim
