#include "advise/changes/second_resources.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/resources.hpp"

namespace fgsim::advising {
namespace {

void redirect_uses(Pass& pass, ResourceId from, ResourceId to) {
    for (Use& use : pass.uses) {
        if (use.resource == from && !use.previous) {
            use.resource = to;
        }
    }
}

/// The part of the resource that all these passes use, or the whole if they differ.
Subresources common_range(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& users) {
    std::optional<SubresourceBox> common;
    for (const PassId pass : users) {
        for (const ResolvedUse& use : baseline.analysis.uses[pass]) {
            if (use.resource == resource && !use.previous &&
                std::exchange(common, use.box).value_or(use.box) != use.box) {
                return {};
            }
        }
    }
    return range_of(baseline.frame.resources[resource], *common);
}

std::string split_action(const Baseline& baseline, const std::vector<ResourceId>& resources, PassId point) {
    const std::string passes = is_transient(baseline.frame.resources[resources.front()])
                                   ? baseline.quoted(point) + " and the passes below it"
                                   : "the passes above " + baseline.quoted(point);
    return fmt::format("Give {} {} in place of {}.", passes,
                       resources.size() == 1 ? "a second resource" : "new resources", baseline.quoted(resources));
}

constexpr std::string_view copy_risk = "The figures include the copy, with a cost that is estimated from its bytes.";

Pass copy_pass(const Frame& frame, ResourceId from, ResourceId to, const std::vector<Subresources>& ranges,
               PassId neighbor) {
    Pass pass{
        .name = "Copy " + frame.resources[from].name, .type = PassType::Copy, .scope = frame.passes[neighbor].scope};
    for (const Subresources& range : ranges) {
        pass.uses.push_back({.resource = from, .access = Access::Read, .range = range});
        pass.uses.push_back({.resource = to, .access = Access::Write, .range = range});
    }
    return pass;
}

} // namespace

std::vector<PassId> split_points(const Baseline& baseline, ResourceId resource) {
    const DataFlow& flow = baseline.analysis.flow;
    const std::span<const PassId> users = baseline.users(resource);
    const auto users_through = [&users](PassId pass) { return std::ranges::upper_bound(users, pass) - users.begin(); };
    // The prefix sums of this array count the contents that are handed from above each user to it or to one below it.
    std::vector<int> handovers(users.size() + 1);
    const auto hand_over = [&](std::ptrdiff_t first, std::ptrdiff_t limit) {
        ++handovers[first];
        --handovers[limit];
    };
    // Only the last part of a resource that outlives the frame keeps its identity. So that part must hold every use of
    // what the frame starts with, and every write that the frame ends with.
    const bool outlives_frame = !is_transient(baseline.frame.resources[resource]);
    for (const CellId cell : flow.partition.cells(resource)) {
        for (const CellUse& use : flow.current[cell]) {
            if (use.needs_contents && use.source.valid()) {
                hand_over(users_through(use.source), users_through(use.pass));
            } else if (use.needs_contents && outlives_frame) {
                hand_over(users_through(use.pass), std::ssize(users));
            }
        }
        if (const PassId writer = final_contents(flow.current[cell]).writer; outlives_frame && writer.valid()) {
            hand_over(users_through(writer), std::ssize(users));
        }
    }
    std::vector<PassId> points;
    int open = 0;
    for (std::size_t index = 0; index < users.size(); ++index) {
        open += handovers[index];
        if (index != 0 && open == 0) {
            points.push_back(users[index]);
        }
    }
    return points;
}

Change split_resource(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& points) {
    const Resource& original = baseline.frame.resources[resource];
    const bool keeps_first = is_transient(original);
    Change change{.passes = points, .resources = {resource}, .decisions = {resource}};
    change.action = points.size() == 1
                        ? split_action(baseline, {resource}, points.front())
                        : fmt::format("Split {} into {} resources, so that {} each start a new one.",
                                      baseline.quoted(resource), points.size() + 1, baseline.quoted(points));
    change.edits.emplace_back([resource, points, keeps_first, name = original.name,
                               passes = baseline.frame.passes.ids()](EditedFrame& edited) {
        std::vector<ResourceId> parts;
        parts.reserve(points.size() + 1);
        for (std::size_t index = 0; index < points.size(); ++index) {
            parts.push_back(edited.add_transient_like(resource, fmt::format("{} {}", name, index + 2)));
        }
        parts.insert(keeps_first ? parts.begin() : parts.end(), resource);
        for (const PassId pass : passes) {
            redirect_uses(edited.frame.passes[pass], resource,
                          parts[std::ranges::upper_bound(points, pass) - points.begin()]);
        }
    });
    return change;
}

Change split_at(const Baseline& baseline, const std::vector<ResourceId>& resources, PassId point) {
    Change change;
    for (const ResourceId resource : resources) {
        merge(change, split_resource(baseline, resource, {point}));
    }
    change.action = split_action(baseline, resources, point);
    return change;
}

Change read_copies(const Baseline& baseline, const std::vector<ResourceId>& resources,
                   const std::vector<PassId>& readers) {
    Change change{.action = fmt::format("Copy {} first, and let {} read the {}.", baseline.quoted(resources),
                                        baseline.quoted(readers), resources.size() == 1 ? "copy" : "copies"),
                  .risks = {std::string(copy_risk)},
                  .passes = readers,
                  .resources = resources,
                  .decisions = {resources.begin(), resources.end()}};
    for (const ResourceId resource : resources) {
        change.edits.emplace_back(
            [resource, readers, range = common_range(baseline, resource, readers)](EditedFrame& edited) {
                const ResourceId copy =
                    edited.add_transient_like(resource, edited.frame.resources[resource].name + " copy");
                for (const PassId pass : readers) {
                    redirect_uses(edited.frame.passes[pass], resource, copy);
                }
                edited.insert_pass(copy_pass(edited.frame, resource, copy, {range}, readers.front()), Side::Above,
                                   readers.front());
            });
    }
    return change;
}

Change work_beside_history(const Baseline& baseline, ResourceId history,
                           const std::map<PassId, std::vector<Subresources>>& kept) {
    std::vector<PassId> writers;
    std::ranges::transform(kept, std::back_inserter(writers), [](const auto& entry) { return entry.first; });
    Change change{.action = fmt::format("use a transient in this frame, and copy it to {} after {}.",
                                        baseline.quoted(history), baseline.quoted(writers)),
                  .risks = {std::string(copy_risk)},
                  .decisions = {history}};
    change.edits.emplace_back([history, kept](EditedFrame& edited) {
        const ResourceId working =
            edited.add_transient_like(history, edited.frame.resources[history].name + " current");
        for (Pass& pass : edited.frame.passes) {
            redirect_uses(pass, history, working);
        }
        for (const auto& [writer, ranges] : kept) {
            edited.insert_pass(copy_pass(edited.frame, working, history, ranges, writer), Side::Below, writer);
        }
    });
    return change;
}

} // namespace fgsim::advising
