// Finds the dependencies that carry no data, and ways to remove them.
//
// An obstacle is one reason for which a pass waits without needing what it waits for: it overwrites a resource that
// earlier passes use, or it names them in `after`. Only the earlier passes count that the data flow does not put before
// it anyway. Obstacles often hide one another: if shadow passes read two buffers that a culling pass then modifies,
// freeing one buffer gains nothing. So each is tried alone, with the others of its pass, and with the others that wait
// for the same pass.

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "advise/changes/second_resources.hpp"
#include "model/resources.hpp"

namespace fgsim::advising {
namespace {

struct Obstacle {
    PassId waiter;
    /// It is invalid for `after`.
    ResourceId resource;
    /// The passes that are waited for, in file order.
    std::vector<PassId> blockers;
    /// The waiter needs the resource's contents, and the blockers only read them.
    bool is_update = false;
    /// One of the blockers reads it.
    bool is_read = false;
};

bool carries_no_data(const Dependency& dependency) {
    return dependency.kind == DependencyKind::WriteAfterRead || dependency.kind == DependencyKind::WriteAfterWrite ||
           dependency.kind == DependencyKind::After;
}

/// The passes that have the most cost among their direct dependencies that carry no data.
std::vector<PassId> waiting_passes(Baseline& baseline) {
    std::vector<std::pair<Duration, PassId>> found;
    for (const PassId pass : baseline.frame.passes.ids()) {
        std::optional<Duration> cost;
        for (const Dependency& dependency : baseline.run.dependencies[pass]) {
            if (carries_no_data(dependency)) {
                cost = cost.value_or(Duration()) + baseline.cost(dependency.pass);
            }
        }
        if (cost && !baseline.frame.passes[pass].pinned) {
            found.emplace_back(-*cost, pass);
        }
    }
    std::ranges::sort(found);
    baseline.keep_first(found, baseline.trial_limit());
    std::vector<PassId> passes;
    passes.reserve(found.size());
    for (const auto& [cost, pass] : found) {
        passes.push_back(pass);
    }
    return passes;
}

Obstacle overwrite_obstacle(const Baseline& baseline, PassId waiter, ResourceId resource, const PassSet& needed) {
    const DataFlow& flow = baseline.analysis.flow;
    std::set<PassId> blockers;
    bool is_update = true;
    bool is_read = false;
    for (const CellId cell : flow.partition.cells(resource)) {
        const std::span<const CellUse> uses = flow.current[cell];
        const auto own = std::ranges::lower_bound(uses, waiter, {}, &CellUse::pass);
        if (own == uses.end() || own->pass != waiter || !own->writes_memory()) {
            continue;
        }
        for (auto earlier = std::make_reverse_iterator(own); earlier != uses.rend(); ++earlier) {
            if (baseline.runs(earlier->pass) && !needed[earlier->pass]) {
                blockers.insert(earlier->pass);
                is_read = is_read || earlier->needs_contents;
                is_update = is_update && own->needs_contents && !earlier->writes_memory();
            }
            if (baseline.runs(earlier->pass) && earlier->writes_memory()) {
                break;
            }
        }
    }
    return {waiter, resource, {blockers.begin(), blockers.end()}, is_update, is_read};
}

void add_obstacles(const Baseline& baseline, PassId waiter, std::vector<Obstacle>& obstacles) {
    std::vector<PassId> producers;
    for (const Dependency& dependency : baseline.run.dependencies[waiter]) {
        if (!carries_no_data(dependency)) {
            producers.push_back(dependency.pass);
        }
    }
    const PassSet needed = baseline.with_ancestors(producers);
    std::set<ResourceId> resources;
    for (const ResolvedUse& use : baseline.analysis.uses[waiter]) {
        if ((use.writes || use.stores) && resources.insert(use.resource).second) {
            if (Obstacle found = overwrite_obstacle(baseline, waiter, use.resource, needed); !found.blockers.empty()) {
                obstacles.push_back(std::move(found));
            }
        }
    }
    for (const After& after : baseline.frame.passes[waiter].after) {
        if (baseline.runs(after.pass) && !needed[after.pass]) {
            obstacles.push_back({.waiter = waiter, .blockers = {after.pass}});
        }
    }
}

Change drop_after(const Baseline& baseline, PassId waiter, const std::vector<PassId>& blockers) {
    return {.action = fmt::format("Remove {} from the 'after' list of {}.", baseline.quoted(blockers),
                                  baseline.quoted(waiter)),
            .reason = fmt::format("{} waits for {} only because 'after' says so.", baseline.quoted(waiter),
                                  baseline.briefly(blockers)),
            .risks = {"If 'after' stands for an effect that the frame does not declare, it must stay."},
            .edits = {[waiter, blockers](EditedFrame& edited) {
                std::erase_if(edited.frame.passes[waiter].after, [&blockers](const After& after) {
                    return std::ranges::find(blockers, after.pass) != blockers.end();
                });
            }}};
}

/// Whether the blockers only read the resource, and no pass writes it between the first of them and the last.
bool can_read_copy(const Baseline& baseline, const Obstacle& obstacle) {
    const auto writes_it = [&](const ResolvedUse& use) {
        return use.resource == obstacle.resource && (use.writes || use.stores);
    };
    // An acceleration structure is not copied like other memory.
    return !baseline.analysis.resources[obstacle.resource].acceleration_structure &&
           std::ranges::none_of(baseline.users(obstacle.resource), [&](PassId user) {
               return user >= obstacle.blockers.front() && user <= obstacle.blockers.back() &&
                      std::ranges::any_of(baseline.analysis.uses[user], writes_it);
           });
}

/// A change with the subjects and the reason of these obstacles, and no edit yet.
Change about(const Baseline& baseline, const std::vector<const Obstacle*>& obstacles) {
    Change change{.kind = AdviceKind::Dependency};
    std::map<std::tuple<PassId, std::vector<PassId>, bool, bool>, std::vector<ResourceId>> overwritten;
    for (const Obstacle* obstacle : obstacles) {
        Change subjects{.passes = {obstacle->waiter}};
        for (const PassId blocker : obstacle->blockers) {
            subjects.passes.push_back(blocker);
            subjects.unordered.emplace_back(blocker, obstacle->waiter);
        }
        if (obstacle->resource.valid()) {
            subjects.resources = {obstacle->resource};
            overwritten[{obstacle->waiter, obstacle->blockers, obstacle->is_update, obstacle->is_read}].push_back(
                obstacle->resource);
        }
        merge(change, subjects);
    }
    // Of two removals that gain alike, the one between two queues names the pass that is really held up.
    const auto crosses_queues = [&](const auto& pair) {
        return baseline.queue(pair.first) != baseline.queue(pair.second);
    };
    change.weight = std::ranges::any_of(change.unordered, crosses_queues) ? 100 : 98;
    for (const auto& [key, resources] : overwritten) {
        const auto& [waiter, blockers, is_update, is_read] = key;
        merge(change, {.reason = fmt::format("{} waits for {} only because it {} {}, which {} (write after {}).",
                                             baseline.quoted(waiter), baseline.briefly(blockers),
                                             is_update ? "modifies" : "overwrites", baseline.quoted(resources),
                                             blockers.size() == 1 ? "that pass uses" : "they use",
                                             is_read ? "read" : "write")});
    }
    return change;
}

/// Removes as many of the obstacles as can be removed together, and leaves the image as it is.
std::optional<Change> joint_removal(const Baseline& baseline, const std::vector<const Obstacle*>& obstacles) {
    Change removals;
    std::vector<const Obstacle*> removed;
    std::set<ResourceId> changed;
    std::map<PassId, std::vector<PassId>> afters;
    std::map<std::pair<PassId, bool>, std::vector<ResourceId>> splits;
    std::map<std::vector<PassId>, std::vector<ResourceId>> copies;
    for (const Obstacle* obstacle : obstacles) {
        const ResourceId resource = obstacle->resource;
        if (!resource.valid()) {
            afters[obstacle->waiter].push_back(obstacle->blockers.front());
        } else if (!changed.contains(resource) &&
                   std::ranges::binary_search(split_points(baseline, resource), obstacle->waiter)) {
            splits[{obstacle->waiter, is_transient(baseline.frame.resources[resource])}].push_back(resource);
        } else if (!changed.contains(resource) && can_read_copy(baseline, *obstacle)) {
            copies[obstacle->blockers].push_back(resource);
        } else {
            continue;
        }
        changed.insert(resource);
        removed.push_back(obstacle);
    }
    for (const auto& [waiter, blockers] : afters) {
        merge(removals, drop_after(baseline, waiter, blockers));
    }
    for (const auto& [where, resources] : splits) {
        merge(removals, split_at(baseline, resources, where.first));
    }
    for (const auto& [readers, resources] : copies) {
        merge(removals, read_copies(baseline, resources, readers));
    }
    if (removed.empty()) {
        return std::nullopt;
    }
    Change change = about(baseline, removed);
    merge(change, removals);
    return change;
}

/// Lists the blockers, and what depends on them, below the one pass that these obstacles keep waiting.
std::optional<Change> read_after_update(const Baseline& baseline, const std::vector<const Obstacle*>& obstacles) {
    if (!std::ranges::all_of(obstacles, &Obstacle::is_update)) {
        return std::nullopt;
    }
    const PassId waiter = obstacles.front()->waiter;
    Change change = about(baseline, obstacles);
    std::vector<PassId> readers(change.passes.begin() + 1, change.passes.end());
    std::ranges::sort(readers);
    std::set<PassId> moved(readers.begin(), readers.end());
    // A culled pass must move too, if it reads what a moved one writes.
    const Dependencies dependencies =
        find_dependencies(baseline.frame, baseline.analysis.flow, enabled_passes(baseline.frame));
    for (const PassId pass : IdRange<PassId>{readers.front(), waiter}) {
        if (std::ranges::any_of(dependencies[pass],
                                [&](const Dependency& dependency) { return moved.contains(dependency.pass); })) {
            moved.insert(pass);
        }
    }
    change.action = fmt::format("List {} below {}.", baseline.quoted(std::vector(moved.begin(), moved.end())),
                                baseline.quoted(waiter));
    change.risks = {fmt::format("The image can change, because {} would see what {} writes to {}.",
                                baseline.briefly(readers), baseline.quoted(waiter), baseline.quoted(change.resources))};
    change.action += fmt::format(" {} would then read a different version of {}.", baseline.briefly(readers),
                                 baseline.quoted(change.resources));
    change.changes_version = true;
    change.weight = 75;
    change.edits.emplace_back([moved, waiter](EditedFrame& edited) {
        std::stable_partition(edited.order.begin(), std::ranges::find(edited.order, waiter) + 1,
                              [&moved](PassId pass) { return !moved.contains(pass); });
    });
    return change;
}

/// Splits a scratch resource at every write, if it keeps several passes waiting.
std::optional<Change> split_everywhere(const Baseline& baseline, std::vector<const Obstacle*> obstacles) {
    const ResourceId resource = obstacles.front()->resource;
    const std::vector<PassId> points = split_points(baseline, resource);
    std::erase_if(obstacles, [&](const Obstacle* each) { return !std::ranges::binary_search(points, each->waiter); });
    if (obstacles.size() < 2) {
        return std::nullopt;
    }
    Change change = about(baseline, obstacles);
    std::ranges::sort(change.passes);
    change.reason = fmt::format("{} run one after another only because they share {} as scratch memory.",
                                baseline.quoted(change.passes), baseline.quoted(resource));
    merge(change, split_resource(baseline, resource, points));
    return change;
}

} // namespace

Changes dependency_changes(Baseline& baseline) {
    std::vector<Obstacle> obstacles;
    for (const PassId waiter : waiting_passes(baseline)) {
        add_obstacles(baseline, waiter, obstacles);
    }
    baseline.keep_first(obstacles, baseline.trial_limit());

    using Group = std::vector<const Obstacle*>;
    std::map<PassId, Group> by_waiter;
    std::map<PassId, Group> by_blocker;
    std::map<ResourceId, Group> by_resource;
    const auto costliest_blocker = [&](const Obstacle& obstacle) {
        return std::ranges::max(obstacle.blockers, {}, [&](PassId pass) { return baseline.cost(pass); });
    };
    for (const Obstacle& obstacle : obstacles) {
        by_waiter[obstacle.waiter].push_back(&obstacle);
        by_blocker[costliest_blocker(obstacle)].push_back(&obstacle);
        by_resource[obstacle.resource].push_back(&obstacle);
    }

    Changes changes;
    const auto add = [&changes](std::optional<Change> change) {
        if (change) {
            changes.push_back(std::move(*change));
        }
    };
    std::set<Group> tried;
    for (const Obstacle& obstacle : obstacles) {
        const Group& of_waiter = by_waiter[obstacle.waiter];
        for (const Group& group : {Group{&obstacle}, of_waiter, by_blocker[costliest_blocker(obstacle)]}) {
            // Many obstacles of several passes are more than anyone would act on at once.
            if ((group.size() <= 3 || group == of_waiter) && tried.insert(group).second) {
                add(joint_removal(baseline, group));
            }
        }
        if (of_waiter.front() == &obstacle) {
            add(read_after_update(baseline, of_waiter));
        }
        if (const Group& group = by_resource[obstacle.resource]; obstacle.resource.valid() && group[0] == &obstacle) {
            add(split_everywhere(baseline, group));
        }
    }
    baseline.keep_first(changes, baseline.trial_limit());
    return changes;
}

} // namespace fgsim::advising
