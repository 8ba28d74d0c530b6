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

/// The finding with its remedy, and then without, in case the remedy gives no valid frame.
Changes protect_history(const Baseline& baseline, ResourceId resource) {
    const DataFlow& flow = baseline.analysis.flow;
    const std::vector<PassId> readers = readers_of_previous(baseline, resource);
    std::map<PassId, bool> is_filter;
    std::set<PassId> filters;
    std::set<PassId> modifiers;
    std::map<PassId, std::vector<SubresourceBox>> kept_boxes;
    for (const CellId cell : flow.partition.cells(resource)) {
        const auto [writer, modifier] = writer_and_modifier(baseline, flow.current[cell]);
        if (!writer.valid() || flow.previous[cell].empty()) {
            continue;
        }
        if (modifier.valid() && !is_filter.contains(writer)) {
            const PassSet inputs = baseline.with_ancestors({writer});
            is_filter[writer] = std::ranges::any_of(readers, [&inputs](PassId reader) { return inputs[reader]; });
        }
        const bool is_changed = modifier.valid() && is_filter[writer];
        if (is_changed) {
            filters.insert(writer);
            modifiers.insert(modifier);
        }
        kept_boxes[is_changed ? writer : final_contents(flow.current[cell]).writer].push_back(
            flow.partition.box(resource, cell));
    }
    if (modifiers.empty()) {
        return {};
    }
    Change finding{.kind = AdviceKind::History,
                   .aim = Aim::Correctness,
                   .passes = {modifiers.begin(), modifiers.end()},
                   .resources = {resource},
                   .changes_version = true};
    const std::vector<PassId> writers(filters.begin(), filters.end());
    finding.action = fmt::format(
        "The history {} is written by {} and then modified in place by {}. So next frame {} will read the "
        "modified contents, and the effect can build up. This may be deliberate.",
        baseline.quoted(resource), baseline.quoted(writers), baseline.quoted(finding.passes), baseline.quoted(readers));
    merge(finding, {.passes = writers});

    std::map<PassId, std::vector<Subresources>> kept;
    for (auto& [writer, boxes] : kept_boxes) {
        coalesce(boxes);
        for (const SubresourceBox& box : boxes) {
            kept[writer].push_back(range_of(baseline.frame.resources[resource], box));
        }
    }
    Change remedy = finding;
    merge(remedy, {.action = "If not,",
                   .risks = {fmt::format("The next frame would read a different version: the one from {}.",
                                         baseline.quoted(writers))}});
    merge(remedy, work_beside_history(baseline, resource, kept));
    return {std::move(remedy), std::move(finding)};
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
        std::ranges::move(protect_history(baseline, resource), std::back_inserter(changes));
    }
    return changes;
}

} // namespace fgsim::advising
