// Decides which arrows between passes a picture needs. It takes two transitive reductions: one of the data flow alone,
// which decides the arrows that carry data, and one of all dependencies, which decides the others.
//
//     Shadows ---> Lighting     Lighting reads the shadow map.
//     Shadows - -> GBuffer      GBuffer is only listed `after` Shadows.
//     GBuffer ---> Lighting
//
// One reduction of all three would drop the first arrow, and with it the fact that anything reads the shadow map.

#include "report/diagram/pass_arrows.hpp"

#include <algorithm>

#include "report/diagram/transitive_reduction.hpp"

namespace fgsim {
namespace {

/// Each pair is a pass and then one that it depends on.
using DependentPairs = std::vector<std::pair<PassId, PassId>>;

void sort_distinct(DependentPairs& pairs) {
    std::ranges::sort(pairs);
    pairs.erase(std::ranges::unique(pairs).begin(), pairs.end());
}

/// These are not quite the read-after-write dependencies, in which a pass that stores an attachment unchanged takes the
/// place of its writer.
DependentPairs readers_and_writers(const DataFlow& flow, const PassSet& running) {
    DependentPairs pairs;
    for (const CellUse& use : flow.current.values()) {
        if (use.needs_contents && use.source.valid() && use.source != use.pass && running[use.source] &&
            running[use.pass]) {
            pairs.emplace_back(use.pass, use.source);
        }
    }
    sort_distinct(pairs);
    return pairs;
}

} // namespace

std::vector<PassArrow> pass_arrows(const Outcome& outcome) {
    const MeasuredPlan& run = *outcome.run;
    PassSet running;
    for (const std::optional<PassTiming>& timing : run.timing.passes) {
        running.add(timing.has_value());
    }
    const DependentPairs data = readers_and_writers(outcome.analysis->flow, running);
    DependentPairs all = data;
    for (const PassId pass : run.dependencies.ids()) {
        for (const Dependency& each : run.dependencies[pass]) {
            if (running[pass] && running[each.pass]) {
                all.emplace_back(pass, each.pass);
            }
        }
    }
    sort_distinct(all);
    const DependentPairs needed_data = reduced_pairs(data, running.size());
    const DependentPairs needed_order = reduced_pairs(all, running.size());
    std::vector<PassArrow> arrows;
    arrows.reserve(all.size());
    for (const auto& pair : all) {
        const bool carries_data = std::ranges::binary_search(data, pair);
        arrows.push_back({pair.second, pair.first, carries_data,
                          !std::ranges::binary_search(carries_data ? needed_data : needed_order, pair)});
    }
    return arrows;
}

} // namespace fgsim
