// Finds passes that change a temporal filter's history in place.
//
// TAA reads last frame's history and writes this frame's. If a sharpening pass then modifies that texture, the next
// frame's TAA accumulates the sharpened image, and sharpens it again. A history that is only cleared and then drawn to,
// like a scene color that is kept for reflections, has no such filter and is left alone.

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "advise/changes/second_resources.hpp"

namespace fgsim::advising {
namespace {

/// The passes that run and read last frame's copy, in file order.
std::vector<PassId> readers_of_previous(const Baseline& baseline, ResourceId resource) {
    const DataFlow& flow = baseline.analysis.flow;
    std::set<PassId> readers;
    for (const CellId cell : flow.partition.cells(resource)) {
        for (const CellUse& use : flow.previous[cell]) {
            if (baseline.runs(use.pass)) {
                readers.insert(use.pass);
            }
        }
    }
    return {readers.begin(), readers.end()};
}

/// A cell's last pass that replaces its contents, and the first that modifies them afterward.
std::pair<PassId, PassId> writer_and_modifier(const Baseline& baseline, std::span<const CellUse> uses) {
    std::pair<PassId, PassId> found;
    for (const CellUse& use : uses) {
        if (baseline.runs(use.pass) && use.writes && !use.needs_contents) {
            found = {use.pass, {}};
        } else if (baseline.runs(use.pass) && use.writes && !use.has_region && !found.second.valid()) {
            found.second = use.pass;
        }
    }
    return found;
}

std::optional<Change> protect_history(const Baseline& baseline, ResourceId resource) {
    const DataFlow& flow = baseline.analysis.flow;
    const std::vector<PassId> readers = readers_of_previous(baseline, resource);
    std::set<std::pair<PassId, PassId>> seen;
    for (const CellId cell : flow.partition.cells(resource)) {
        const std::pair<PassId, PassId> passes = writer_and_modifier(baseline, flow.current[cell]);
        const auto [writer, modifier] = passes;
        if (!writer.valid() || !modifier.valid() || flow.previous[cell].empty() || !seen.insert(passes).second) {
            continue;
        }
        const PassSet inputs = baseline.with_ancestors({writer});
        if (std::ranges::none_of(readers, [&inputs](PassId reader) { return inputs[reader]; })) {
            continue;
        }
        const std::span<const PassId> users = baseline.users(resource);
        Change change = use_copy(baseline, resource, {std::ranges::lower_bound(users, modifier), users.end()});
        change.kind = AdviceKind::History;
        change.aim = Aim::Correctness;
        change.changes_version = true;
        change.passes = {modifier, writer};
        change.action = fmt::format(
            "{} modifies the history {} in place after {} writes it, so next frame {} will read the modified contents, "
            "and the effect can build up. If that is deliberate, leave it. If not: {}",
            baseline.quoted(modifier), baseline.quoted(resource), baseline.quoted(writer), baseline.quoted(readers),
            change.action);
        change.risks.insert(change.risks.begin(),
                            fmt::format("The next frame would read a different version: the one that {} writes.",
                                        baseline.quoted(writer)));
        return change;
    }
    return std::nullopt;
}

} // namespace

Changes history_changes(Baseline& baseline) {
    std::vector<ResourceId> histories;
    for (const ResourceId resource : baseline.frame.resources.ids()) {
        if (baseline.frame.resources[resource].history && baseline.users(resource).size() > 1) {
            histories.push_back(resource);
        }
    }
    baseline.keep_first(histories, baseline.trial_limit());
    Changes changes;
    for (const ResourceId resource : histories) {
        if (std::optional<Change> change = protect_history(baseline, resource)) {
            changes.push_back(std::move(*change));
        }
    }
    return changes;
}

} // namespace fgsim::advising
