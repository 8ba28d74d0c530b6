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
    const std::string starts = baseline.quoted(points);
    if (points.size() > 1) {
        change.action = fmt::format("Split {} into {} resources, so that {} each start a new one.",
                                    baseline.quoted(resource), points.size() + 1, starts);
    } else if (keeps_first) {
        change.action = fmt::format("Give {} and the passes below it a second resource in place of {}.", starts,
                                    baseline.quoted(resource));
    } else {
        change.action = fmt::format("Give the passes above {} a second resource in place of {}.", starts,
                                    baseline.quoted(resource));
    }
    change.edits.emplace_back([resource, points, keeps_first, name = original.name,
                               passes = baseline.frame.passes.ids()](EditedFrame& edited) {
        std::vector<ResourceId> parts;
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

Change use_copy(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& users) {
    Change change{.action = fmt::format("Copy {} before {}, and let {} use the copy.", baseline.quoted(resource),
                                        baseline.quoted(users.front()),
                                        users.size() == 1 ? "that pass" : baseline.quoted(users)),
                  .risks = {"The figures include the copy, with a cost that is estimated from its bytes."},
                  .passes = users,
                  .resources = {resource},
                  .decisions = {resource}};
    change.edits.emplace_back([resource, users, range = common_range(baseline, resource, users)](EditedFrame& edited) {
        const std::string name = edited.frame.resources[resource].name;
        const ResourceId copy = edited.add_transient_like(resource, name + " copy");
        for (const PassId pass : users) {
            redirect_uses(edited.frame.passes[pass], resource, copy);
        }
        edited.insert_pass({.name = "Copy " + name,
                            .type = PassType::Copy,
                            .uses = {{.resource = resource, .access = Access::Read, .range = range},
                                     {.resource = copy, .access = Access::Write, .range = range}},
                            .scope = edited.frame.passes[users.front()].scope},
                           users.front());
    });
    return change;
}

} // namespace fgsim::advising
