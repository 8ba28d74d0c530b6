// Finds ways to lower the memory peak that leave the image as it is.
//
// Two transients at the peak can share memory once every use of one comes before every use of the other. Where no
// dependency forbids that, `after` can force it: either the producer of the second runs later, or the last reader of
// the first runs earlier, as the order sees fit.

#include <algorithm>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "advise/changes/second_resources.hpp"
#include "support/text.hpp"

namespace fgsim::advising {
namespace {

/// The users of a transient that no other user of it precedes, and those that no other follows.
struct LifetimeEnds {
    ResourceId resource;
    std::vector<PassId> first;
    std::vector<PassId> last;
    /// The users, and all that they depend on.
    PassSet needed;
};

LifetimeEnds lifetime_ends(const Baseline& baseline, ResourceId resource) {
    const std::span<const PassId> users = baseline.users(resource);
    LifetimeEnds ends{.resource = resource, .needed = baseline.with_ancestors({users.begin(), users.end()})};
    std::vector<PassId> predecessors;
    for (const PassId user : users) {
        bool follows_user = false;
        for (const Dependency& dependency : baseline.run.dependencies[user]) {
            follows_user = follows_user || std::ranges::binary_search(users, dependency.pass);
            predecessors.push_back(dependency.pass);
        }
        if (!follows_user) {
            ends.first.push_back(user);
        }
    }
    std::ranges::sort(predecessors);
    predecessors.erase(std::ranges::unique(predecessors).begin(), predecessors.end());
    const PassSet followed = baseline.with_ancestors(predecessors);
    std::ranges::copy_if(users, std::back_inserter(ends.last), [&](PassId user) { return !followed[user]; });
    return ends;
}

std::string with_size(const Baseline& baseline, ResourceId resource) {
    return fmt::format("{} ({})", baseline.quoted(resource),
                       describe_bytes(baseline.analysis.resources[resource].bytes));
}

Change separate(const Baseline& baseline, const LifetimeEnds& earlier, const LifetimeEnds& later) {
    Change change{
        .kind = AdviceKind::Lifetime,
        .aim = Aim::Memory,
        .action = fmt::format("Run {} after {}.", baseline.quoted(later.first), baseline.quoted(earlier.last)),
        .reason = fmt::format("Then the lifetime of {} ends before that of {} starts, and the two can share memory.",
                              with_size(baseline, earlier.resource), with_size(baseline, later.resource)),
        .passes = later.first,
        .resources = {earlier.resource, later.resource}};
    change.passes.insert(change.passes.end(), earlier.last.begin(), earlier.last.end());
    change.edits.emplace_back([waiters = later.first, blockers = earlier.last](EditedFrame& edited) {
        for (const PassId waiter : waiters) {
            std::vector<After>& after = edited.frame.passes[waiter].after;
            for (const PassId blocker : blockers) {
                if (std::ranges::find(after, blocker, &After::pass) == after.end()) {
                    after.push_back({.pass = blocker});
                }
            }
        }
    });
    return change;
}

Change make_memoryless(const Baseline& baseline, const std::vector<ResourceId>& resources) {
    return {.kind = AdviceKind::Memoryless,
            .aim = Aim::Memory,
            .action = fmt::format("Make {} memoryless.", baseline.quoted(resources)),
            .reason = fmt::format("{} tile memory.", resources.size() == 1 ? "It never leaves" : "They never leave"),
            .risks = {"The passes that use a memoryless texture must then stay in one render pass."},
            .resources = resources,
            .decisions = {resources.begin(), resources.end()},
            .edits = {[resources](EditedFrame& edited) {
                for (const ResourceId resource : resources) {
                    edited.frame.resources[resource].memoryless = true;
                }
            }}};
}

} // namespace

Changes lifetime_changes(Baseline& baseline, std::vector<ResourceId> peak) {
    Changes changes;
    if (baseline.run.traffic && !baseline.run.traffic->could_be_memoryless.empty()) {
        changes.push_back(make_memoryless(baseline, baseline.run.traffic->could_be_memoryless));
    }
    const auto bytes = [&](ResourceId resource) { return baseline.analysis.resources[resource].bytes; };
    std::ranges::stable_sort(peak, std::greater(), bytes);
    // The pairs of the largest transients come first, and their number is the square of this one.
    std::size_t count = 0;
    while (count < peak.size() && count * count < baseline.trial_limit()) {
        ++count;
    }
    baseline.keep_first(peak, count);
    const auto separate_if_possible = [&](const LifetimeEnds& earlier, const LifetimeEnds& later) {
        if (std::ranges::none_of(later.first, [&earlier](PassId pass) { return earlier.needed[pass]; })) {
            changes.push_back(separate(baseline, earlier, later));
        }
    };
    std::vector<LifetimeEnds> larger;
    for (const ResourceId resource : peak) {
        if (const std::vector<PassId> points = split_points(baseline, resource); !points.empty()) {
            Change& change = changes.emplace_back(split_resource(baseline, resource, points));
            change.kind = AdviceKind::Lifetime;
            change.aim = Aim::Memory;
            change.reason =
                fmt::format("{} holds its memory between uses that share no contents.", with_size(baseline, resource));
        }
        LifetimeEnds ends = lifetime_ends(baseline, resource);
        for (const LifetimeEnds& other : larger) {
            separate_if_possible(other, ends);
            separate_if_possible(ends, other);
        }
        larger.push_back(std::move(ends));
    }
    return changes;
}

} // namespace fgsim::advising
