#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "analysis/scc.hpp"
#include "support/text.hpp"

namespace fgsim::analysis {
namespace {

struct Link {
    PassId later;
    Dependency earlier;
};

/// The shortest chain of dependencies by which `from` must run after `to`.
std::vector<Link> shortest_chain(const Dependencies& dependencies, const Components& components, PassId from,
                                 PassId to) {
    std::map<PassId, Link> reached;
    for (std::deque<PassId> open{from}; from != to && !reached.contains(to); open.pop_front()) {
        for (const Dependency& dependency : dependencies[open.front()]) {
            if (components[dependency.pass] == components[from] &&
                reached.emplace(dependency.pass, Link{open.front(), dependency}).second) {
                open.push_back(dependency.pass);
            }
        }
    }
    std::vector<Link> chain;
    for (PassId at = to; at != from; at = chain.back().later) {
        chain.push_back(reached.at(at));
    }
    return chain;
}

Note explain(const Frame& frame, const Link& link) {
    const Pass& later = frame.passes[link.later];
    const std::string earlier = quote(frame.passes[link.earlier.pass].name);
    if (link.earlier.kind == DependencyKind::After) {
        return {fmt::format("{} is listed 'after' {}", quote(later.name), earlier), later.location};
    }
    return {fmt::format("{} {} {}, which {} {}", quote(later.name),
                        link.earlier.kind == DependencyKind::ReadAfterWrite ? "reads" : "overwrites",
                        quote(frame.resources[link.earlier.resource].name), earlier,
                        link.earlier.kind == DependencyKind::WriteAfterRead ? "reads" : "writes"),
            later.location};
}

Diagnostic explain_loop(const Frame& frame, PassId pass, const After& after, const std::vector<Link>& chain) {
    constexpr std::size_t max_notes = 20;
    Diagnostic result{.location = after.location,
                      .help = "remove this 'after', or reorder the passes so that the data flows the same way",
                      .passes = {pass}};
    std::string loop = quote(frame.passes[pass].name);
    for (const Link& link : chain) {
        loop += " -> " + quote(frame.passes[link.later].name);
        result.passes.push_back(link.later);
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
    // All else points up the file, so each loop holds one of these.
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
    const Components components = strong_components(dependencies);
    std::set<std::size_t> reported;
    for (const auto& edge : forward) {
        const PassId pass = edge.first;
        const After& after = *edge.second;
        const std::size_t component = components[pass];
        if (component == components[after.pass] && reported.insert(component).second) {
            context.collector.report(Code::Cycle, [&] {
                return explain_loop(frame, pass, after, shortest_chain(dependencies, components, after.pass, pass));
            });
        }
    }
}

} // namespace fgsim::analysis
