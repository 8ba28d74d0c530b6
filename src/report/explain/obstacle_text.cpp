#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "report/explain/overlap_obstacles.hpp"
#include "support/text.hpp"

namespace fgsim::explain {
namespace {

/// On the report page, a longer chain or list of dependencies is cut to this many lines.
constexpr std::size_t max_short_dependency_lines = 4;

/// One reason why two passes are ordered. For `Pinned` it names the pinned pass, and for `After` nothing.
struct OrderingReason {
    DependencyKind kind = DependencyKind::ReadAfterWrite;
    std::vector<ResourceId> resources;
    PassId pinned;

    auto operator<=>(const OrderingReason&) const = default;
};

const CellUse* use_of_cell(std::span<const CellUse> uses, PassId pass) {
    const auto found = std::ranges::lower_bound(uses, pass, {}, &CellUse::pass);
    return found != uses.end() && found->pass == pass ? &*found : nullptr;
}

/// The dependency graph keeps one kind and one resource for a pair of passes, but all must go before the two can
/// overlap. This finds them all. Where data flows, it leaves out the reasons that carry none.
std::vector<OrderingReason> reasons_for(const ExplainIndex& index, const Ordering& ordering) {
    const DataFlow& flow = index.analysis.flow;
    std::map<DependencyKind, std::set<ResourceId>> resources;
    if (ordering.resource.valid()) {
        resources[ordering.kind].insert(ordering.resource);
    }
    const bool carries_data = ordering.kind == DependencyKind::ReadAfterWrite;
    for (const ResolvedUse& use : index.analysis.uses[ordering.later]) {
        flow.partition.for_each(use.resource, use.box, [&](CellId cell) {
            const CellUse* earlier = use_of_cell(flow.current[cell], ordering.earlier);
            const CellUse* later = use_of_cell(flow.current[cell], ordering.later);
            if (earlier == nullptr || later == nullptr) {
                return;
            }
            if (carries_data && later->needs_contents && later->source == earlier->pass) {
                resources[DependencyKind::ReadAfterWrite].insert(use.resource);
            } else if (!carries_data && later->writes_memory()) {
                resources[earlier->writes_memory() ? DependencyKind::WriteAfterWrite : DependencyKind::WriteAfterRead]
                    .insert(use.resource);
            }
        });
    }
    std::vector<OrderingReason> reasons;
    reasons.reserve(resources.size());
    for (const auto& [kind, ids] : resources) {
        reasons.push_back({.kind = kind, .resources = {ids.begin(), ids.end()}});
    }
    if (carries_data) {
        return reasons;
    }
    if (std::ranges::count(index.frame.passes[ordering.later].after, ordering.earlier, &After::pass) != 0) {
        reasons.push_back({.kind = DependencyKind::After});
    }
    for (const PassId pass : {ordering.earlier, ordering.later}) {
        if (index.frame.passes[pass].pinned) {
            reasons.push_back({.kind = DependencyKind::Pinned, .pinned = pass});
        }
    }
    return reasons;
}

std::string ordering_reason_text(const ExplainIndex& index, const OrderingReason& reason) {
    const std::string resources = index.names(reason.resources);
    switch (reason.kind) {
    case DependencyKind::ReadAfterWrite: return "read after write of " + resources;
    case DependencyKind::WriteAfterRead: return fmt::format("write after read of {}, which carries no data", resources);
    case DependencyKind::WriteAfterWrite:
        return fmt::format("write after write of {}, which carries no data", resources);
    case DependencyKind::After: return "its 'after' key says so, which carries no data";
    case DependencyKind::Pinned: break;
    }
    return fmt::format("{} is pinned in its place, which carries no declared data", index.name(reason.pinned));
}

/// A line for each reason. The orderings must have one pass in common; the others share a line if they share a reason.
std::vector<std::string> ordering_lines(const ExplainIndex& index, std::span<const Ordering> orderings) {
    std::map<OrderingReason, std::pair<std::set<PassId>, std::set<PassId>>> passes;
    for (const Ordering& ordering : orderings) {
        for (const OrderingReason& reason : reasons_for(index, ordering)) {
            passes[reason].first.insert(ordering.later);
            passes[reason].second.insert(ordering.earlier);
        }
    }
    const auto names = [&index](const std::set<PassId>& set) {
        return index.names(std::vector(set.begin(), set.end()));
    };
    std::vector<std::string> lines;
    lines.reserve(passes.size());
    for (const auto& [reason, pair] : passes) {
        lines.push_back(fmt::format("{} must follow {}: {}.", names(pair.first), names(pair.second),
                                    ordering_reason_text(index, reason)));
    }
    return lines;
}

/// Says which way the held passes are ordered, and whether data is the reason.
std::string obstacle_heading(const ExplainIndex& index, PassId id, const Obstacle& obstacle) {
    const bool one = obstacle.held.passes.size() == 1;
    const bool has_data = obstacle.without_data.empty();
    const std::string start = fmt::format("{} {} and must run", one ? "That pass costs" : "Those passes cost",
                                          cost_text(index, obstacle.held));
    if (obstacle.side == Side::Before) {
        return fmt::format("{} before {}, which needs {}{} results.", start, index.name(id), has_data ? "" : "none of ",
                           one ? "its" : "their");
    }
    return fmt::format("{} after {}, {} {} {}its results.", start, index.name(id), has_data ? "and" : "but",
                       one ? "needs" : "need", has_data ? "" : "none of ");
}

} // namespace

std::string cost_text(const ExplainIndex& index, const CostedPasses& costed) {
    const auto is_estimated = [&index](PassId pass) { return index.timing(pass)->estimated; };
    return (std::ranges::any_of(costed.passes, is_estimated) ? "an estimated " : "") + describe(costed.cost);
}

Answer obstacle_answer(const ExplainIndex& index, PassId id, const Obstacle& obstacle) {
    const std::size_t most = index.answer_length == AnswerLength::Short ? max_short_dependency_lines : index.max_lines;
    Answer answer{fmt::format("Why can it not overlap {}?", index.names(obstacle.held.passes, 3)),
                  {obstacle_heading(index, id, obstacle)}};
    if (obstacle.without_data.empty() && obstacle.held.passes.size() > 1) {
        answer.lines.back() += fmt::format(" The costliest is {}.", index.name(obstacle.held.passes.front()));
    }
    // The lines lead from the explained pass outward.
    const std::span<const Ordering> chain = obstacle.data_chain;
    for (std::size_t step = 0; step < chain.size(); ++step) {
        if (chain.size() <= most || step + 2 < most || step + 1 == chain.size()) {
            std::ranges::move(ordering_lines(index, chain.subspan(step, 1)), std::back_inserter(answer.lines));
        } else if (step + 2 == most) {
            answer.lines.push_back(
                fmt::format("The chain goes on through {} more reads after writes.", chain.size() + 1 - most));
        }
    }
    std::vector<std::string> lines = ordering_lines(index, obstacle.without_data);
    if (const std::size_t count = lines.size(); count > most) {
        lines.resize(most);
        lines.push_back(fmt::format("and {} more", count - most));
    }
    std::ranges::move(lines, std::back_inserter(answer.lines));

    std::set<PassId> named;
    for (const Ordering& ordering : obstacle.without_data) {
        named.insert({ordering.earlier, ordering.later});
    }
    std::vector<PassId> indirect = obstacle.held.passes;
    std::erase_if(indirect, [&named](PassId pass) { return named.contains(pass); });
    if (!named.empty() && !indirect.empty()) {
        answer.lines.push_back(fmt::format("Through further dependencies, that also puts {} {} {}.",
                                           index.names(indirect), obstacle.side == Side::Before ? "before" : "after",
                                           index.name(id)));
    }
    return answer;
}

} // namespace fgsim::explain
