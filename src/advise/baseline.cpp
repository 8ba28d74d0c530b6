#include "advise/baseline.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "graph/graph_algorithms.hpp"

namespace fgsim::advising {

Baseline::Baseline(const Outcome& checked)
    : outcome(checked), frame(checked.frame), analysis(*checked.analysis), run(*checked.run) {
    std::vector<std::pair<ResourceId, PassId>> pairs;
    IdVector<ResourceId, PassId> last_user(frame.resources.size());
    for (const PassId pass : frame.passes.ids()) {
        for (const ResolvedUse& use : analysis.uses[pass]) {
            if (runs(pass) && !use.previous && std::exchange(last_user[use.resource], pass) != pass) {
                pairs.emplace_back(use.resource, pass);
            }
        }
    }
    users_ = {frame.resources.size(), pairs};
}

PassSet Baseline::with_ancestors(const std::vector<PassId>& passes) const {
    PassSet found(frame.passes.size(), false);
    for (const PassId pass : passes) {
        found[pass] = true;
    }
    for (const auto& step : breadth_first_tree(run.dependencies, passes, &Dependency::pass)) {
        found[step.edge.pass] = true;
    }
    return found;
}

std::string Baseline::quoted(PassId pass) const {
    return "'" + frame.passes[pass].name + "'";
}

std::string Baseline::quoted(ResourceId resource) const {
    return "'" + frame.resources[resource].name + "'";
}

std::string Baseline::briefly(const std::vector<PassId>& passes) const {
    return passes.size() <= 3 ? quoted(passes)
                              : fmt::format("{} and {} other passes", quoted(passes.front()), passes.size() - 1);
}

std::string Baseline::listed(std::vector<std::string> names) {
    constexpr std::size_t longest = 32;
    if (names.size() > longest) {
        const std::size_t omitted = names.size() - (longest - 1);
        names.resize(longest - 1);
        names.push_back(fmt::format("{} more", omitted));
    }
    return names.size() == 1 ? names.front()
                             : fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

std::size_t Baseline::trial_limit() const {
    const std::size_t passes_to_compile = outcome.options.effort == Effort::Max ? 1'000'000 : 50'000;
    // These orders search, which makes each trial slower.
    const bool searches = outcome.options.order == Order::Time || outcome.options.order == Order::Memory;
    return std::max<std::size_t>(4, passes_to_compile / (searches ? 10 : 1) / (frame.passes.size() + 1));
}

std::string_view name_stem(std::string_view name) {
    const std::string_view leaf = name.substr(name.rfind('/') + 1);
    return leaf.substr(0, leaf.find_last_not_of("0123456789") + 1);
}

} // namespace fgsim::advising
