// Reports `after` keys that make the dependency graph cyclic: one error for each strongly connected component, with
// the shortest cycle through that `after`, found by breadth-first search.
#include <algorithm>
#include <ranges>
#include <set>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "analysis/dependencies.hpp"
#include "graph/graph_algorithms.hpp"
#include "support/text.hpp"

namespace fgsim::analysis {
namespace {

/// The pass `source` must run after the pass `edge.pass`.
using DependencyEdge = TreeEdge<PassId, Dependency>;

/// The shortest chain of dependencies by which `from` must run after `to`, starting at `to`. There must be one.
std::vector<DependencyEdge> shortest_chain(const Dependencies& dependencies, PassId from, PassId to) {
    const std::vector<DependencyEdge> tree = breadth_first_tree(dependencies, {from}, &Dependency::pass);
    std::vector<DependencyEdge> chain;
    // The edge into a pass comes before the edges out of it, so one backward scan finds the whole chain.
    for (const DependencyEdge& link : std::views::reverse(tree)) {
        if (link.edge.pass == (chain.empty() ? to : chain.back().source)) {
            chain.push_back(link);
        }
    }
    return chain;
}

Note explain(const Frame& frame, const DependencyEdge& link) {
    const Pass& later = frame.passes[link.source];
    const std::string earlier = quote(frame.passes[link.edge.pass].name);
    if (link.edge.kind == DependencyKind::After) {
        return {fmt::format("{} is listed 'after' {}", quote(later.name), earlier), later.location};
    }
    if (link.edge.kind == DependencyKind::Pinned) {
        const Pass& pinned = later.pinned ? later : frame.passes[link.edge.pass];
        return {fmt::format("{} is listed below {}, and {} is pinned", quote(later.name), earlier, quote(pinned.name)),
                pinned.location};
    }
    return {fmt::format("{} {} {}, which {} {}", quote(later.name),
                        link.edge.kind == DependencyKind::ReadAfterWrite ? "reads" : "overwrites",
                        quote(frame.resources[link.edge.resource].name), earlier,
                        link.edge.kind == DependencyKind::WriteAfterRead ? "reads" : "writes"),
            later.location};
}

Diagnostic explain_loop(const Frame& frame, PassId pass, const After& after, const std::vector<DependencyEdge>& chain) {
    constexpr std::size_t max_notes = 20;
    Diagnostic result{.location = after.location,
                      .help = "remove this 'after', or reorder the passes so that the data flows the same way",
                      .passes = {pass}};
    std::string loop = quote(frame.passes[pass].name);
    for (const DependencyEdge& link : chain) {
        loop += " -> " + quote(frame.passes[link.source].name);
        result.passes.push_back(link.source);
        if (result.notes.size() < max_notes) {
            result.notes.push_back(explain(frame, link));
        }
    }
    result.message = fmt::format("'after' closes a loop, in which each pass must run before the next: {} -> {}", loop,
                                 quote(frame.passes[pass].name));
    return result;
}

} // namespace

void check_cycles(AnalysisContext& context, const DataFlow& flow) {
    const Frame& frame = context.frame;
    // Every other dependency leads to a pass earlier in the file, so each cycle contains an `after` that names a later
    // one.
    std::vector<std::pair<PassId, const After*>> forward;
    for (const PassId pass : frame.passes.ids()) {
        for (const After& after : frame.passes[pass].after) {
            if (after.pass >= pass && frame.passes[pass].enabled && frame.passes[after.pass].enabled) {
                forward.emplace_back(pass, &after);
            }
        }
    }
    if (forward.empty()) {
        return;
    }
    const Dependencies dependencies = find_dependencies(frame, flow, enabled_passes(frame));
    const auto components = strong_components(dependencies, &Dependency::pass);
    std::set<std::size_t> reported;
    for (const auto& edge : forward) {
        const PassId pass = edge.first;
        const After& after = *edge.second;
        const std::size_t component = components[pass];
        if (component == components[after.pass] && reported.insert(component).second) {
            context.collector.report(Code::Cycle, [&] {
                return explain_loop(frame, pass, after, shortest_chain(dependencies, after.pass, pass));
            });
        }
    }
}

} // namespace fgsim::analysis
